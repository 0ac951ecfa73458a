<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.example.wallwright</id>
  <name>Wallwright</name>
  <summary>Set up and control SICP video walls</summary>
  <developer_name>The Wallwright developers</developer_name>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT OR Apache-2.0</project_license>
  <description>
    <p>
      Wallwright is a control panel for video walls whose displays speak GPO Display's SICP over RS-232 or TCP.
      Drag the displays into their places, apply the layout, and see each display confirm it.
    </p>
    <p>A simulated wall is built in, so you can try it with no displays at hand.</p>
  </description>
  <launchable type="desktop-id">wallwright.desktop</launchable>
  <provides>
    <binary>wallwright</binary>
    <binary>wallwright-cli</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="@VERSION@" date="@DATE@"/>
  </releases>
</component>
