//! The command line.

mod args;
mod direct;
mod files;
mod interrupt;
mod listing;
mod output;
mod service;
mod session;
mod simulate;

use std::process::ExitCode;

use clap::{CommandFactory as _, Parser as _};

use crate::model::{Catalog, config_folder};
use args::{Cli, Command};
use output::{say, warn};

/// Why a command did not succeed.
enum Stop {
    /// Bad arguments or a bad file. Nothing was written to a display.
    Refused(String),
    /// A display or a link failed. The text may be empty if the results have said it all.
    Failed(String),
}

/// The plain errors of parsing and checking all come before anything is sent.
impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self::Refused(message)
    }
}

macro_rules! refuse_on {
    ($($error:ty),*) => {$(
        impl From<$error> for Stop {
            fn from(error: $error) -> Self {
                Self::Refused(error.to_string())
            }
        }
    )*};
}

refuse_on!(
    crate::export::Error,
    crate::model::Error,
    crate::project::Error,
    crate::protocol::Error,
    crate::text::SaveError
);

type Done = Result<(), Stop>;

pub(crate) fn run() -> ExitCode {
    let command = Cli::parse().command;
    let catalog = Catalog::load(config_folder().as_deref());
    catalog.faults.iter().for_each(warn);
    let (status, message) = match dispatch(command, &catalog) {
        Ok(()) => (0, String::new()),
        Err(Stop::Failed(message)) => (1, message),
        Err(Stop::Refused(message)) => (2, message),
    };
    if !message.is_empty() {
        warn(format!("error: {message}"));
    }
    if let Some(signal) = interrupt::caught() {
        warn("Interrupted. The links are closed.");
        signal.end_program();
    }
    ExitCode::from(status)
}

fn dispatch(command: Command, catalog: &Catalog) -> Done {
    match command {
        Command::Ports { json } => listing::ports(json),
        Command::Settings { model } => listing::settings(&*catalog.find(&model)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "wallwright-cli", &mut script);
            say(String::from_utf8_lossy(&script).trim_end());
        }
        Command::Scan {
            via,
            model,
            thorough,
            line,
        } => direct::scan(catalog, via, model.as_deref(), thorough, line)?,
        Command::Get { target, settings } => direct::get(catalog, &target, &settings)?,
        Command::Set {
            target,
            setting,
            value,
            yes,
        } => {
            // The shell splits a value such as 60 °C or 7:05 pm.
            direct::set(catalog, &target, &setting, &value.join(" "), yes)?;
        }
        Command::Key { target, keys } => direct::key(catalog, &target, &keys)?,
        Command::Action {
            target,
            action,
            yes,
        } => direct::action(catalog, &target, &action, yes)?,
        Command::SetId { chain, new_id, yes } => {
            direct::set_id(catalog, &chain, new_id.as_deref(), yes)?;
        }
        Command::New(new) => files::new(catalog, new)?,
        Command::Plan { source, format } => files::plan(catalog, &source, format)?,
        Command::Apply {
            source,
            no_verify,
            line,
        } => files::apply(catalog, &source, !no_verify, line)?,
        Command::Backup { file, line } => service::backup(catalog, &file, line)?,
        Command::Restore(restore) => service::restore(catalog, &restore)?,
        Command::Report {
            file,
            out,
            offline,
            separator,
            line,
        } => service::report(catalog, &file, &out, offline, separator, line)?,
        Command::Simulate(options) => simulate::run(catalog, options)?,
    }
    Ok(())
}
