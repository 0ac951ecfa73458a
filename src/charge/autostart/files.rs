//! The start-up files of each system, each with its own way to quote a path.

use super::{Entry, Starts};

const TEMPLATE: &str = include_str!("../../../packaging/linux/wallwright@.service");

impl Entry {
    fn command(&self) -> [String; 3] {
        [
            self.cli.to_string_lossy().into(),
            "run".into(),
            self.project.clone(),
        ]
    }

    fn variable(&self) -> Option<String> {
        self.config_dir
            .as_ref()
            .map(|folder| format!("WALLWRIGHT_CONFIG_DIR={folder}"))
    }
}

fn escaped(text: &str, special: &str) -> String {
    let escape = |it| special.contains(it).then_some('\\').into_iter().chain([it]);
    text.chars().flat_map(escape).collect()
}

fn xml(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// The packages' own unit, with the paths filled in.
pub(super) fn unit(entry: &Entry) -> String {
    let word = |text: &str| format!("\"{}\"", escaped(text, "\\\"").replace('%', "%%"));
    // The colon keeps a dollar sign from being read as a variable.
    let [cli, rest @ ..] = entry.command();
    let mut start = vec![format!(
        "ExecStart={} {}",
        word(&format!(":{cli}")),
        rest.map(|it| word(&it)).join(" ")
    )];
    start.extend(
        entry
            .variable()
            .map(|it| format!("Environment={}", word(&it))),
    );
    let lines = TEMPLATE
        .lines()
        .skip_while(|line| *line != "[Unit]")
        .map(|line| {
            if line.starts_with("ExecStart=") {
                start.join("\n") + "\n"
            } else {
                line.replace("%f", &word(&entry.project)) + "\n"
            }
        });
    lines.collect()
}

pub(super) fn desktop_entry(entry: &Entry) -> String {
    // A backslash is escaped twice: once in the argument, and once in the file's string.
    let word = |text: String| {
        format!(
            "\"{}\"",
            escaped(&escaped(&text, "\\\"`$"), "\\").replace('%', "%%")
        )
    };
    let prefix = entry
        .variable()
        .into_iter()
        .flat_map(|it| ["env".into(), it]);
    let words: Vec<String> = prefix.chain(entry.command()).map(word).collect();
    format!(
        "[Desktop Entry]\nType=Application\nName=Wallwright\nComment=Keeps the video walls on their schedule\nExec={}\nTerminal=false\n",
        words.join(" ")
    )
}

pub(super) fn agent(entry: &Entry) -> String {
    let string = |text: &str| format!("<string>{}</string>", xml(text));
    let variables = entry
        .config_dir
        .as_ref()
        .map(|it| format!("<key>WALLWRIGHT_CONFIG_DIR</key>{}", string(it)));
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
<key>Label</key>{}
<key>ProgramArguments</key><array>{}</array>
<key>EnvironmentVariables</key><dict>{}</dict>
<key>RunAtLoad</key><true/>
<key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
</dict></plist>
"#,
        string(&entry.name()),
        entry.command().map(|it| string(&it)).concat(),
        variables.unwrap_or_default(),
    )
}

/// Neither a task nor the Run key can set a variable, or keep a console small.
pub(super) fn script(entry: &Entry) -> String {
    let word = |text: String| format!("\"{}\"", text.replace('%', "%%"));
    let mut lines = vec!["@echo off".into(), "chcp 65001 >nul".into()];
    lines.extend(entry.variable().map(|it| format!("set {}", word(it))));
    lines.push(format!(
        "start \"Wallwright\" /min {}",
        entry.command().map(word).join(" ")
    ));
    lines.join("\r\n") + "\r\n"
}

/// In UTF-16, as `schtasks` wants it. Left to itself, a task neither starts on battery nor runs for
/// more than three days.
pub(super) fn task(entry: &Entry, starts: Starts) -> Vec<u8> {
    let user = format!("<UserId>{}</UserId>", xml(&entry.user));
    let (trigger, log_on) = match starts {
        Starts::AtBoot => ("<BootTrigger/>".into(), "S4U"),
        Starts::AtLogIn | Starts::Never => (
            format!("<LogonTrigger>{user}</LogonTrigger>"),
            "InteractiveToken",
        ),
    };
    let text = format!(
        r#"<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
<Triggers>{trigger}</Triggers>
<Principals><Principal id="User">{user}<LogonType>{log_on}</LogonType></Principal></Principals>
<Settings>
<DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
<StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
<ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
</Settings>
<Actions Context="User"><Exec><Command>"{}"</Command></Exec></Actions>
</Task>
"#,
        xml(&entry.script().to_string_lossy()),
    );
    std::iter::once(0xFEFF)
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect()
}
