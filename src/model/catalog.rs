//! The models that the program knows: those built in, and the user's own files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use super::{Error, Model, file, loosely};
use crate::text::{self, Complaint};

const LARGEST_FILE_MIB: u64 = 1;

static BUILT_IN: LazyLock<Vec<Arc<Model>>> = LazyLock::new(|| {
    [
        include_str!("../../assets/models/multivision.ron"),
        include_str!("../../assets/models/model-a.ron"),
        include_str!("../../assets/models/sirius.ron"),
        include_str!("../../assets/models/panoramic.ron"),
    ]
    .map(|source| Arc::new(file::parse(source).expect("the tests load every built-in model")))
    .into()
});

/// Where the user's preferences and `models` folder are.
pub(crate) fn config_folder() -> Option<PathBuf> {
    match std::env::var_os("WALLWRIGHT_CONFIG_DIR").filter(|folder| !folder.is_empty()) {
        Some(folder) => Some(folder.into()),
        None => directories::BaseDirs::new().map(|base| base.config_dir().join("wallwright")),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    /// Never empty. The first is the default.
    pub(crate) models: Vec<Arc<Model>>,
    /// A message for each file that was left out.
    pub(crate) faults: Vec<String>,
}

impl Catalog {
    /// The built-in models, and those in the `models` folder of `config`.
    pub(crate) fn load(config: Option<&Path>) -> Self {
        let mut catalog = Self {
            models: BUILT_IN.clone(),
            faults: Vec::new(),
        };
        let entries = config.and_then(|folder| std::fs::read_dir(folder.join("models")).ok());
        let mut paths: Vec<_> = entries
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect();
        paths.retain(|path| {
            path.extension()
                .is_some_and(|ending| ending.eq_ignore_ascii_case("ron"))
        });
        // Hidden files are an editor's lock, or what macOS leaves beside a file on a USB stick.
        paths.retain(|path| {
            path.file_name()
                .is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
        });
        paths.sort();
        let mut files: Vec<_> = paths.iter().map(|path| (path, read(path))).collect();
        // A synchronised folder or a file manager leaves copies, whose names may sort first.
        files.sort_by_key(|(path, file)| {
            !file
                .as_ref()
                .is_ok_and(|(_, model)| is_named_after(path, model))
        });
        for (path, file) in files {
            if let Err(complaint) = file.and_then(|(source, model)| catalog.add(&source, model)) {
                catalog.faults.push(format!(
                    "The model file {} was left out: {complaint}",
                    path.display()
                ));
            }
        }
        catalog
    }

    fn add(&mut self, source: &str, model: Model) -> Result<(), Complaint> {
        if self.find(&model.name).is_ok() {
            let cause = format!(
                "There is a model \"{}\" already. Give this one another name, or delete it if it is a copy.",
                model.name
            );
            return Err(text::Flaw::at("name", cause).locate(source));
        }
        self.models.push(Arc::new(model));
        Ok(())
    }

    pub(crate) fn find(&self, name: &str) -> Result<Arc<Model>, Error> {
        let found = self
            .models
            .iter()
            .find(|model| loosely(&model.name) == loosely(name));
        found.cloned().ok_or_else(|| Error::NoModel {
            typed: name.into(),
            known: self.models.iter().map(|model| model.name.clone()).collect(),
        })
    }
}

/// The file's text, and the model that it describes.
fn read(path: &Path) -> Result<(String, Model), Complaint> {
    let source = text::read(path, LARGEST_FILE_MIB)?;
    let model = file::parse(&source)?;
    Ok((source, model))
}

fn is_named_after(path: &Path, model: &Model) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    loosely(&stem) == loosely(&model.name)
}
