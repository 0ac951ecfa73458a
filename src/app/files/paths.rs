//! Asking the user for a path, by the system's dialog or by typing.

use std::path::PathBuf;

use crate::app::computer::Computer;
use crate::app::{FileMessage, Leave, Workspace};
use crate::export::{Pattern, Screen};

/// What a path is asked for.
#[derive(Clone)]
pub(crate) enum PathUse {
    Open,
    /// A project whose walls are to be taken in.
    Import,
    ControlSheet(crate::export::Spelling),
    Save {
        then: Option<Leave>,
    },
    Text {
        name: &'static str,
        text: String,
    },
    Report {
        ending: &'static str,
    },
    Png(Pattern, Screen, [usize; 2]),
}

impl PathUse {
    /// The file type's name and ending.
    pub(in crate::app) fn kind(&self) -> (&'static str, &'static str) {
        match self {
            Self::Open | Self::Import | Self::Save { .. } => ("Wallwright project", "ron"),
            Self::Text { .. } | Self::ControlSheet(_) => ("Text", "txt"),
            Self::Report { ending } => ("Report", ending),
            Self::Png(..) => ("Picture", "png"),
        }
    }
}

/// A folder and a file name to start from.
pub(in crate::app) fn suggestion(
    workspace: &Workspace,
    computer: &Computer,
    purpose: &PathUse,
) -> (PathBuf, String) {
    let near = workspace
        .document
        .path
        .as_ref()
        .or(computer.prefs.recent.first())
        .and_then(|path| Some(path.parent()?.to_owned()));
    let name = workspace
        .document
        .name()
        .replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "-");
    let stem = name.strip_suffix(".ron").unwrap_or(&name);
    let (_, ending) = purpose.kind();
    let name = match purpose {
        PathUse::Open | PathUse::Import => String::new(),
        PathUse::ControlSheet(_) => format!("{stem} control sheet.{ending}"),
        PathUse::Save { .. } | PathUse::Report { .. } => format!("{stem}.{ending}"),
        PathUse::Text { name, .. } => format!("{stem} {name}.{ending}"),
        PathUse::Png(pattern, _, [width, height]) => {
            format!("{} {width}x{height}.{ending}", pattern.label())
        }
    };
    (near.or_else(std::env::home_dir).unwrap_or_default(), name)
}

pub(in crate::app) fn pick(workspace: &mut Workspace, computer: &Computer, purpose: PathUse) {
    /// With no portal and no zenity the dialog gives nothing at once, just as Cancel does later.
    const TOO_QUICK_FOR_A_PERSON: std::time::Duration = std::time::Duration::from_millis(400);
    let Some(dialog) = computer.host.file_dialog.clone() else {
        return workspace.feedback.then(FileMessage::TypePath(purpose));
    };
    let (folder, name) = suggestion(workspace, computer, &purpose);
    let (kind, ending) = purpose.kind();
    let dialog = dialog.add_filter(kind, &[ending]).set_directory(folder);
    // macOS wants the dialog made on this thread. Only the waiting moves to another.
    let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
        if name.is_empty() {
            Box::pin(dialog.pick_file())
        } else {
            Box::pin(dialog.set_file_name(name).save_file())
        };
    let mailer = workspace.mailer.clone();
    let document = workspace.document.id;
    let asked = std::time::Instant::now();
    std::thread::spawn(move || match pollster::block_on(answer) {
        Some(file) => {
            mailer.send(FileMessage::Chosen {
                document,
                purpose,
                path: file.path().to_owned(),
            });
        }
        None if asked.elapsed() < TOO_QUICK_FOR_A_PERSON => {
            mailer.send(FileMessage::TypePath(purpose));
        }
        None => {}
    });
}
