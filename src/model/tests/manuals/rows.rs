//! The manuals' commands, each with the request and the reply that is printed there. Where a manual
//! lists a value and gives no example of it, the row is made from its table.

use super::Row;

pub(super) const MULTIVISION: &[Row<'_>] = &[
    (
        "set input dp",
        "44 43 4F 4D F5 88 01 FE 01 01",
        "44 43 4F 4D F0",
    ),
    (
        "get input dp",
        "44 43 4F 4D F4 89 01 FE 01",
        "44 43 4F 4D F1 01",
    ),
    ("key power", "44 43 4F 4D F4 88 01 FD 11", "44 43 4F 4D F0"),
    ("key input", "F4 88 01 FD 13", "F0"),
    ("key menu", "F4 88 01 FD 43", "F0"),
    ("key exit", "F4 88 01 FD 50", "F0"),
    ("key up", "F4 88 01 FD 47", "F0"),
    ("key down", "F4 88 01 FD 4B", "F0"),
    ("key left", "F4 88 01 FD 57", "F0"),
    ("key right", "F4 88 01 FD 53", "F0"),
    ("key enter", "F4 88 01 FD 04", "F0"),
    ("key mute", "F4 88 01 FD 03", "F0"),
    ("key still", "F4 88 01 FD 0A", "F0"),
    ("key info", "F4 88 01 FD 06", "F0"),
    ("key sleep", "F4 88 01 FD 0B", "F0"),
    ("key set-id", "F4 88 01 FD 51", "F0"),
    ("key set-id-exit", "F4 88 01 FD 55", "F0"),
    ("set power off", "F5 88 01 FE FE 00", "F1 5A"),
    ("set power on", "F5 88 01 FE FE 01", "F0"),
    ("get power on", "F4 89 01 FE FE", "F1 01"),
    ("set remote-lock on", "F5 88 01 FE 36 01", "F0"),
    ("set input hdmi", "F5 88 01 FE 01 02", "F0"),
    ("get temperature 31", "F4 89 01 FC 3C", "F1 7A"),
    ("set shutdown-temperature 60", "F5 88 01 FE 48 B4", "F0"),
    ("set motion-compensation off", "F5 88 01 FE 6A 00", "F0"),
    ("set motion-compensation low", "F5 88 01 FE 6A 01", "F0"),
    ("set motion-compensation middle", "F5 88 01 FE 6A 02", "F0"),
    ("set motion-compensation high", "F5 88 01 FE 6A 03", "F0"),
    ("write-id 99", "F5 88 01 FE 2A 63", "F0"),
    // The whole 2 x 2 example is in tests/cli/wall.rs.
    ("set x-max 11", "F5 88 01 FE 44 0B", "F0"),
    ("set y-max 2", "F5 88 01 FE 45 02", "F0"),
    ("set x-position 1", "F5 88 01 FE 42 01", "F0"),
    ("set y-position 1", "F5 88 01 FE 43 01", "F0"),
    ("set x-gap 3", "F5 88 01 FE 46 03", "F0"),
    ("set y-gap 5", "F5 88 01 FE 47 05", "F0"),
    ("set contrast 100", "F5 88 01 FE 04 64", "F0"),
    ("set brightness 100", "F5 88 01 FE 05 64", "F0"),
    ("set sharpness 0", "F5 88 01 FE 07 00", "F0"),
    ("set aspect full", "F5 88 01 FE 0F 01", "F0"),
    ("set aspect 4:3", "F5 88 01 FE 0F 02", "F0"),
    ("set aspect 5:4", "F5 88 01 FE 0F 03", "F0"),
    ("set aspect 16:9", "F5 88 01 FE 0F 04", "F0"),
    ("set aspect 1:1", "F5 88 01 FE 0F 05", "F0"),
    ("set auto-dimming on", "F5 88 01 FE 3A 01", "F0"),
    ("set dimming 100", "F5 88 01 FE 3B 64", "F0"),
    ("set ambient-max 10000", "F5 88 01 FE 38 64", "F0"),
    ("set ambient-min 200", "F5 88 01 FE 39 14", "F0"),
    ("set color-temperature 3200", "F5 88 01 FE 03 00", "F0"),
    ("set color-temperature 5600", "F5 88 01 FE 03 01", "F0"),
    ("set color-temperature 6500", "F5 88 01 FE 03 02", "F0"),
    ("set color-temperature 7800", "F5 88 01 FE 03 03", "F0"),
    ("set color-temperature 9300", "F5 88 01 FE 03 04", "F0"),
    ("set color-temperature user", "F5 88 01 FE 03 05", "F0"),
    (
        "set clock 23:59",
        "F5 88 01 FE 32 17 F5 88 01 FE 33 3B",
        "F0 F0",
    ),
    // The range of these two hours is printed with hex and decimal swapped.
    (
        "set on-time 23:59",
        "F5 88 01 FE 23 17 F5 88 01 FE 24 3B",
        "F0 F0",
    ),
    (
        "set off-time 23:00",
        "F5 88 01 FE 27 17 F5 88 01 FE 28 00",
        "F0 F0",
    ),
    ("set on-timer on", "F5 88 01 FE 25 01", "F0"),
    ("set off-timer off", "F5 88 01 FE 29 00", "F0"),
];

/// In all three ASCII manuals. Power off is also misprinted as `PWRWOF0` and `PWRW0FF0`, and Model A
/// prints the write of an ID with `R`.
pub(super) const ASCII: &[Row<'_>] = &[
    ("set power off", "001PWRWOFF0", "001PWR#OFF#"),
    ("set power on", "001PWRW-ON0", "001PWR#-ON#"),
    ("read-id", "FFFSIDR0000", "001SID#001#"),
    ("write-id 1", "FFFSIDW0010", "001SID#001#"),
    ("set mute on", "001MUTW-ON0", "001MUT#-ON#"),
    ("set mute off", "001MUTWOFF0", "001MUT#OFF#"),
    ("set volume 50", "001VOLW0500", "001VOL#050#"),
    ("set volume 100", "001VOLW1000", "001VOL#100#"),
    ("key input", "001RMTWSOU0", "001RMT#SOU#"),
    ("key menu", "001RMTWMEN0", "001RMT#MEN#"),
    ("key up", "001RMTW-UP0", "001RMT#-UP#"),
    ("key down", "001RMTWDOW0", "001RMT#DOW#"),
];

pub(super) const MODEL_A_AND_SIRIUS: &[Row<'_>] = &[
    ("key left", "001RMTWLEF0", "001RMT#LEF#"),
    ("key right", "001RMTWRIG0", "001RMT#RIG#"),
    ("key enter", "001RMTWENT0", "001RMT#ENT#"),
    ("key exit", "001RMTWEXI0", "001RMT#EXI#"),
    ("set x-max 10", "001HSCW0100", "001HSC#010#"),
    ("set y-max 10", "001VSCW0100", "001VSC#010#"),
    ("set sequence 1", "001SDSW0010", "001SDS#001#"),
    ("set x-gap 30", "001HEGW0300", "001HEG#030#"),
    ("set y-gap 40", "001VEGW0400", "001VEG#040#"),
];

pub(super) const SIRIUS_AND_PANORAMIC: &[Row<'_>] = &[
    ("set input hdmi1", "001MINWHD10", "001MIN#HD1#"),
    ("set input hdmi2", "001MINWHD20", "001MIN#HD2#"),
    ("get input COM", "001MISR0000", "001MIS#COM#"),
    ("get volume 50", "001VOSR0000", "001VOS#050#"),
    ("set dimming 100", "001DIMW1000", "001DIM#100#"),
    ("get dimming 100", "001DISR0000", "001DIS#100#"),
];

pub(super) const MODEL_A: &[Row<'_>] = &[
    ("set remote-lock on", "001RMLW-ON0", "001RML#-ON#"),
    ("set keypad-lock on", "001KPLW-ON0", "001KPL#-ON#"),
    ("set input dvi", "001MINWDVI0", "001MIN#DVI#"),
    ("set input component", "001MINWCOM0", "001MIN#COM#"),
    ("set input vga", "001MINW-PC0", "001MIN#-PC#"),
    ("set input av", "001MINW-AV0", "001MIN#-AV#"),
    ("set dvi-contrast 100", "001FCDW1004", "001FCD#1004"),
    ("get dvi-green-offset 110", "001FCDR0002", "001FCD#1102"),
    ("set vga-brightness 110", "001FCPW1100", "001FCP#1100"),
    // The reply is printed with index 2, which would be the green offset, and is not accepted.
    ("get vga-red-offset 120", "001FCPR0001", "001FCP#1201"),
    ("set component-contrast 100", "001FCCW1004", "001FCC#1004"),
    (
        "get component-green-offset 110",
        "001FCCR0002",
        "001FCC#1102",
    ),
    ("set av-contrast 100", "001FCAW1004", "001FCA#1004"),
    ("get av-green-offset 110", "001FCAR0002", "001FCA#1102"),
];

pub(super) const SIRIUS: &[Row<'_>] = &[
    ("set input hdmi3", "001MINWHD30", "001MIN#HD3#"),
    ("set input dp1", "001MINWDP10", "001MIN#DP1#"),
    ("set input dp2", "001MINWDP20", "001MIN#DP2#"),
    ("get mute on", "001MUTR0000", "001MUT#-ON#"),
    // MUS is only in the heading.
    ("get mute on", "001MUTR0000", "001MUS#-ON#"),
    ("get temperature 50", "001TPSR0000", "001TPS#050#"),
    ("set fan auto", "001FANWAUT0", "001FAN#AUT#"),
    ("set fan on", "001FANW-ON0", "001FAN#-ON#"),
    ("set fan off", "001FANWOFF0", "001FAN#OFF#"),
    ("get fan auto", "001FASR0000", "001FAS#AUT#"),
    ("set fan-temperature 50", "001TATW0500", "001TAT#050#"),
    ("get fan-temperature 50", "001TASR0000", "001TAS#050#"),
    ("set fan-hysteresis 3", "001THYW0030", "001THY#003#"),
    // The example's request is printed with TAS too, which is the fan temperature's. THS is the table's.
    ("get fan-hysteresis 3", "001THSR0000", "001TAS#003#"),
    ("get fan-hysteresis 3", "001THSR0000", "001THS#003#"),
    ("set shutdown-temperature 80", "001TSDW0800", "001TSD#080#"),
    ("get shutdown-temperature 80", "001TSSR0000", "001TSS#080#"),
    ("set auto-dimming on", "001ADCW-ON0", "001ADC#-ON#"),
    ("get auto-dimming AUT", "001ADSR0000", "001ADS#AUT#"),
    ("set ambient-max 700", "001AMAW0700", "001AMA#0700"),
    ("get ambient-max 700", "001AMSR0000", "001AMS#0700"),
    ("set ambient-min 200", "001ANAW0200", "001ANA#0200"),
    ("get ambient-min 200", "001ANSR0000", "001ANS#0200"),
    ("get lux 650", "001LUXR0000", "001LUX#0650"),
    (
        "set clock 10:12:12",
        "001CTMW\x0A\x0C\x0C0",
        "001CTM#\x0A\x0C\x0C0",
    ),
    ("get clock 05:15:30", "001CTSR0000", "001CTS#\x05\x0F\x1E0"),
    ("set off-timer on", "001FTAW-ON0", "001FTA#-ON#"),
    ("get off-timer on", "001FTAR-ON0", "001FTA#-ON#"),
    (
        "set off-time 18:30:01",
        "001FTMW\x12\x1E\x010",
        "001FTM#\x12\x1E\x01#",
    ),
    (
        "get off-time 18:30:01",
        "001FTSR0000",
        "001FTS#\x12\x1E\x01#",
    ),
    ("set on-timer on", "001NTAW-ON0", "001NTA#-ON#"),
    ("get on-timer on", "001NTAR-ON0", "001NTA#-ON#"),
    (
        "set on-time 12:30:02",
        "001NTMW\x0C\x1E\x020",
        "001NTM#\x0C\x1E\x020",
    ),
    (
        "get on-time 12:30:02",
        "001NTSR0000",
        "001NTS#\x0C\x1E\x020",
    ),
    // The example is printed as VDWW0000.
    ("set wall on", "001VDWW-ON0", "001VDW#-ON#"),
    ("get wall on", "001VDWR0000", "001VDW#-ON#"),
    // The heading says SDR, and the table W.
    ("get sequence 1", "001SDSR0010", "001SDS#001#"),
    ("set dp-speed 2.7", "001DPSW0270", "001DPS#027#"),
    ("set dp-speed 5.4", "001DPSW0540", "001DPS#054#"),
    ("get dp-speed 2.7", "001DPSR0000", "001DPS#027#"),
];

pub(super) const PANORAMIC: &[Row<'_>] = &[
    ("get power off", "001PWSR0000", "001PWS#OFF#"),
    ("key select", "001RMTWEXI0", "001RMT#EXI#"),
    ("set input vga", "001MINW-PC0", "001MIN#-PC#"),
    ("set input dp", "001MINWHD30", "001MIN#HD3#"),
    ("get signal COM", "001SGSR0000", "001SGS#COM#"),
    ("get signal power-off", "001SGSR0000", "001SGS#000#"),
    ("get signal normal", "001SGSR0000", "001SGS#001#"),
    ("get signal no-signal", "001SGSR0000", "001SGS#002#"),
    ("get signal dpms", "001SGSR0000", "001SGS#003#"),
    ("action auto-adjust", "001AUTW-PC0", "001AUT#-PC#"),
    ("action-for-all factory-reset", "000RSTW0000", "000RST#-ON#"),
    // The manual sends this to 000 only, and calls the ID "don't care".
    ("action factory-reset", "001RSTW0000", "000RST#-ON#"),
];
