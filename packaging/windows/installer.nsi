; Installs for the current user alone, so it needs no administrator.
; packaging/windows.sh defines VERSION, FILES, REMOVE and OUT.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wallwright"
!define PUBLISHER "The Wallwright developers"

Name "Wallwright"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Wallwright"
InstallDirRegKey HKCU "${KEY}" "InstallLocation"
BrandingText "Wallwright ${VERSION}"

; Windows wants four numbers, and no suffix such as -rc.1.
!searchparse "${VERSION}-" "" NUMBERS "-"
VIProductVersion "${NUMBERS}.0"
VIAddVersionKey "ProductName" "Wallwright"
VIAddVersionKey "FileDescription" "Wallwright setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "${PUBLISHER}"

!include MUI2.nsh
!define MUI_ICON "..\..\assets\icon\wallwright.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "..\..\assets\icon\installer.bmp"
!define MUI_FINISHPAGE_RUN "$INSTDIR\wallwright.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
    SetOutPath "$INSTDIR"
    File /r "${FILES}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Wallwright.lnk" "$INSTDIR\wallwright.exe"

    WriteRegStr HKCU "${KEY}" "DisplayName" "Wallwright"
    WriteRegStr HKCU "${KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${KEY}" "DisplayIcon" "$INSTDIR\wallwright.exe"
    WriteRegStr HKCU "${KEY}" "Publisher" "${PUBLISHER}"
    WriteRegStr HKCU "${KEY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${KEY}" "NoModify" 1
    WriteRegDWORD HKCU "${KEY}" "NoRepair" 1
SectionEnd

Section Uninstall
    ; Windows does not delete a program while it runs.
    retry:
    ClearErrors
    Delete "$INSTDIR\wallwright.exe"
    Delete "$INSTDIR\wallwright-cli.exe"
    ${If} ${Errors}
        MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Wallwright is still running. Close it, then retry." /SD IDCANCEL IDRETRY retry
        Abort
    ${EndIf}

    !include "${REMOVE}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Wallwright.lnk"
    DeleteRegKey HKCU "${KEY}"
SectionEnd
