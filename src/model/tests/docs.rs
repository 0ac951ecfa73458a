//! Keeps the manual in step with the model files.

use std::fmt::Write as _;

use crate::model::setting::Wire;
use crate::model::{Cable, Catalog, Code, Kind, Model, Setting, Tenths, file};
use crate::protocol::{Family, ascii, binary, hex};

const MARK: &str = "<!-- Generated from here on. -->\n";

fn code(code: Code) -> String {
    match code {
        Code::Byte(byte) => hex::format(&[byte]),
        Code::Letters(letters) => ascii::printable(&letters),
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

/// The write and the read.
fn commands(setting: &Setting) -> [String; 2] {
    let quoted = |text: String| format!("`{text}`");
    let [write, read] = match &setting.wire {
        Wire::Binary { write, read } => [
            list(write.iter().map(|command| format!("`{command:02X}`"))),
            list(read.iter().map(|(control, command)| match *control {
                binary::SETTING => format!("`{command:02X}`"),
                _ => format!("`{command:02X}`, with `{control:02X}` for `FE`"),
            })),
        ],
        Wire::Ascii {
            write, read, index, ..
        } => [
            list(
                (write
                    .iter()
                    .map(|command| quoted(ascii::printable(command))))
                .chain(index.map(|index| format!("index {}", char::from(index)))),
            ),
            list(read.map(|(command, data)| {
                quoted(ascii::printable(&[&command[..], b"R", &data].concat()))
            })),
        ],
    };
    [
        write,
        if setting.read_is_a_guess {
            format!("({read})")
        } else {
            read
        },
    ]
}

fn values(setting: &Setting) -> String {
    let Kind::Number(range) = &setting.kind else {
        let choices = setting
            .choices()
            .iter()
            .map(|it| format!("{} `{}`", it.name, code(it.code)));
        return if setting.choices().is_empty() {
            setting.allowed()
        } else {
            list(choices)
        };
    };
    // The ends of a sensor's range are only what the frame can carry.
    let mut text = if setting.is_writable() {
        setting.allowed()
    } else {
        range.unit.clone()
    };
    if range.step != Tenths::whole(1) {
        write!(text, "; on the wire, value / {}", range.step).unwrap();
    }
    if range.offset != 0 {
        write!(text, " + {}", range.offset).unwrap();
    }
    if range.digits == 4 {
        text += "; four digits";
    }
    text
}

fn section(model: &Model) -> String {
    let Model {
        name,
        title,
        baud,
        highest_id,
        ..
    } = model;
    let family = if model.family == Family::Binary {
        "Binary"
    } else {
        "ASCII"
    };
    let cable = match model.cable {
        Cable::NullModem => "a null-modem cable",
        Cable::Straight => "a straight cable",
        Cable::NotStated => "cable not stated",
    };
    let wildcard = if model.wildcard {
        "and the wildcard"
    } else {
        "with no wildcard"
    };
    let mut lines = vec![
        format!("\n### {name}\n"),
        format!(
            "{title}. {family} frames at {baud} baud, {cable}, IDs 1-{highest_id} {wildcard}.\n"
        ),
        format!(
            "- Scans read `{}`. The Set ID command is `{}`.",
            model.probe.name,
            code(model.set_id)
        ),
    ];
    match &model.wall {
        None => lines.push("- It has no wall commands.".into()),
        Some(wall) => {
            let batch = list(
                wall.batch
                    .iter()
                    .map(|setting| format!("`{}`", setting.name)),
            );
            lines.push(format!(
                "- Walls up to {0} × {0}. The batch is {batch}.",
                wall.largest
            ));
            lines.extend(wall.gap_presets.iter().map(|it| {
                format!(
                    "- {} bezels ({} mm) take the gaps {}, {}.",
                    it.name, it.millimetres, it.x, it.y
                )
            }));
        }
    }
    let keys = list(
        model
            .keys
            .iter()
            .map(|key| format!("{} `{}`", key.name, code(key.code))),
    );
    lines.push(format!("- Keys: {keys}."));
    if !model.actions.is_empty() {
        let actions = model.actions.iter().map(|action| {
            format!(
                "{} `{}`",
                action.name,
                ascii::printable(&[&action.command[..], b"W", &action.data].concat())
            )
        });
        lines.push(format!("- Actions: {}.", list(actions)));
    }
    lines.push("\n| Setting | Write | Read | Values |\n| --- | --- | --- | --- |".into());
    for setting in &model.settings {
        let [write, read] =
            commands(setting).map(|text| if text.is_empty() { "-".into() } else { text });
        lines.push(format!(
            "| `{}` | {write} | {read} | {} |",
            setting.name,
            values(setting)
        ));
    }
    lines.join("\n") + "\n"
}

#[test]
fn the_tables_of_the_protocol_page_are_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/protocol.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (prose, _) = page.split_once(MARK).unwrap();
    let tables: String = Catalog::load(None)
        .models
        .iter()
        .map(|model| section(model))
        .collect();
    let current = format!("{prose}{MARK}{tables}");
    if std::env::var_os("WALLWRIGHT_UPDATE_DOCS").is_some() {
        std::fs::write(path, &current).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == current,
        "docs/protocol.md is stale. Run WALLWRIGHT_UPDATE_DOCS=1 cargo test --lib docs"
    );
}

#[test]
fn the_example_of_a_model_file_loads() {
    let example = include_str!("../../../docs/files.md")
        .split("```ron")
        .nth(2)
        .unwrap();
    let model = file::parse(example.split("```").next().unwrap()).unwrap();
    assert_eq!((model.name.as_str(), model.settings.len()), ("kiosk", 3));
}
