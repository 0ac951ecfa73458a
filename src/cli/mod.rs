//! The command line: arguments in, work for the engine, rows out.

mod access;
mod agenda;
mod alerts;
mod args;
mod check;
mod direct;
mod error;
mod files;
mod history;

mod listen;
mod listing;
mod matching;
mod orders;
mod output;
mod owed;
mod restore;
mod run;
mod scan;
mod service;
mod session;
mod simulate;
mod test;
mod values;
mod walls;

use std::process::ExitCode;

use clap::{CommandFactory as _, Parser as _};

use crate::interrupt;
use crate::model::{Catalog, config_folder};
use args::{Cli, Command};
use error::{Done, Failure, Refusal, Stop};
use output::warn;

pub(crate) fn run() -> ExitCode {
    let command = Cli::parse().command;
    let catalog = Catalog::load(config_folder().as_deref());
    catalog.faults.iter().for_each(warn);
    // A signal is how `run` is meant to end.
    let is_service = matches!(command, Command::Run(_));
    let stop = dispatch(command, &catalog).err();
    stop.iter().for_each(Stop::explain);
    if !is_service && let Some(signal) = interrupt::caught() {
        warn("Interrupted. The links are closed.");
        signal.end_program();
    }
    ExitCode::from(stop.as_ref().map_or(0, Stop::status))
}

fn dispatch(command: Command, catalog: &Catalog) -> Done {
    match command {
        Command::Ports { json } => listing::ports(json),
        Command::Settings { model } => listing::settings(&*catalog.find(&model)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "wallwright-cli", &mut script);
            output::say_own(String::from_utf8_lossy(&script).trim_end());
        }
        Command::Scan {
            via,
            model,
            thorough,
            line,
        } => scan::run(catalog, via, model.as_deref(), thorough, line)?,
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
        Command::Test(options) => test::run(catalog, &options)?,
        Command::New(new) => files::new(catalog, new)?,
        Command::Plan {
            source,
            format,
            all,
        } => {
            if all {
                files::control_sheet(catalog, &source.walls, format.unwrap_or_default())?;
            } else {
                files::plan(catalog, &source, format)?;
            }
        }
        Command::Apply {
            source,
            no_verify,
            line,
        } => orders::apply(catalog, &source, !no_verify, line)?,
        Command::Recall { walls, name, line } => orders::recall(catalog, &walls, &name, line)?,
        Command::Level {
            walls,
            percent,
            line,
        } => orders::level(catalog, &walls, percent, line)?,
        Command::Check {
            source,
            scene,
            now,
            line,
        } => check::run(catalog, &source, &check::Standard::of(scene, now), line)?,
        Command::Agenda(options) => agenda::run(catalog, &options)?,
        Command::Backup { walls, line } => service::backup(catalog, &walls, line)?,
        Command::Restore(options) => restore::run(catalog, &options)?,
        Command::Match(options) => matching::run(catalog, &options)?,
        Command::Report {
            walls,
            out,
            offline,
            separator,
            line,
        } => service::report(catalog, &walls, &out, offline, separator, line)?,
        Command::Run(options) => run::run(catalog, &options)?,
        Command::Access(options) => access::run(catalog, options)?,
        Command::History(options) => history::run(catalog, &options)?,
        Command::Alerts(options) => alerts::run(catalog, &options)?,
        Command::Simulate(options) => simulate::run(catalog, options)?,
    }
    Ok(())
}
