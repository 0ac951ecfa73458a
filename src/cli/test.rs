//! `test`: examines one display, prints what it found, and saves that for a bug report.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::direct::demo_ids;
use super::output::{LinkReports, Row, json_row, say, say_json, say_table, warn};
use super::session::Session;
use super::{Done, Failure, Refusal, Stop, args, interrupt};
use crate::engine::examine::{WriteTest, examine, unpaid};
use crate::export::bug_report;
use crate::jobs::Report;
use crate::jobs::examine::{Examination, Fate, Finding, Grade, Read, TestOptions};
use crate::link::Config;
use crate::model::{Catalog, Model};
use crate::project::DisplayKey;
use crate::protocol::{SetId, parse_ids};
use crate::text::{Existing, check_writable, write_atomically};

/// Well over what a few writes and their old values take, with a lost link waited for.
const WRITING: Duration = Duration::from_mins(1);

#[derive(Serialize)]
struct TestRow<'a> {
    #[serde(flatten)]
    row: Row<'a>,
    model: &'a str,
    baud: u32,
    ms: Option<u128>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    write: bool,
}

fn one_id(typed: &str, highest: SetId) -> Result<SetId, Stop> {
    match parse_ids(typed, highest)?[..] {
        [id] => Ok(id),
        _ => Err(Refusal::TestOfSeveral.into()),
    }
}

fn print_json(found: &Examination, writes: &[Report]) {
    let config = &found.config;
    let of = LinkReports {
        link: config.clone(),
        reports: Vec::new(),
        walls: None,
    };
    let row = |report, delay: Option<Duration>, write| TestRow {
        row: json_row(&of, report),
        model: &config.model.name,
        baud: config.baud,
        ms: delay.map(|it| it.as_millis()),
        write,
    };

    let mut rows = Vec::new();
    for read in &found.reads {
        let mut own = row(&read.report, read.delay, false);
        if read.fate() == Fate::Odd {
            own.row.message = Some(format!("{} does not allow this value.", config.model.name));
        }
        rows.push(own);
    }
    rows.extend(writes.iter().map(|report| row(report, None, true)));
    say_json(&rows);
}

/// Goes on after a signal too, until the old values are back or cannot be.
fn write(
    session: &mut Session,
    key: DisplayKey,
    found: &Examination,
) -> (Vec<Report>, Vec<Finding>) {
    let mut test = WriteTest::begin(&mut session.site.engine, key, found);
    let began = Instant::now();
    while (!test.advance(&mut session.site.engine) || session.site.engine.is_working())
        && began.elapsed() < WRITING
    {
        if interrupt::caught().is_some() {
            test.cancel();
            interrupt::postpone_the_end();
        }
        session.listen(interrupt::GLANCE);
    }
    // The last payment may have ended since the test last looked.
    test.advance(&mut session.site.engine);

    let engine = &session.site.engine;
    let mut findings = test.findings(engine, &found.config);
    if let Some(mut unpaid) = unpaid(engine, key) {
        unpaid.advice.extend(engine.owed().map(|debt| {
            format!(
                "When it answers, run: wallwright-cli set --via {} --model {} --baud {} --id {} {} {}",
                debt.config.endpoint, debt.config.model.name, debt.config.baud, key.id, debt.setting.name, debt.value
            )
        }));
        findings.push(unpaid);
    }
    (test.reports, findings)
}

pub(super) fn run(catalog: &Catalog, options: &args::Test) -> Done {
    let named = options
        .model
        .as_deref()
        .map(|name| catalog.find(name))
        .transpose()?;
    let highest = named
        .as_deref()
        .map_or(SetId::LAST, |it: &Model| it.highest_id);
    let id = options
        .id
        .as_deref()
        .map(|typed| one_id(typed, highest))
        .transpose()?;
    if let Some(out) = &options.out {
        check_writable(out)?;
    }
    let test = TestOptions {
        id,
        is_model_given: named.is_some(),
        models: catalog.models.clone(),
        baud: options.line.baud,
    };
    let model = named.unwrap_or_else(|| catalog.models[0].clone());
    let open = |config, flags| {
        let (mut session, link) = Session::of_link(config, demo_ids(id.as_slice()), flags);
        session.traffic = Some(Vec::new());
        (session, link.key)
    };

    let (mut session, mut link) = open(Config::new(options.via.clone(), model), options.line);
    super::owed::offer(&mut session)?;
    let found = session.run(examine(link, test))?.ok_or(Failure::Crash)?;
    let mut findings = found.findings();
    let mut writes = Vec::new();

    match (
        found.id.filter(|_| options.write),
        WriteTest::permit(&found),
    ) {
        (None, _) => {}
        (Some(_), Err(reason)) => findings.push(Finding::new(
            Grade::Note,
            format!("Nothing was written. {reason}"),
        )),
        (Some(id), Ok(())) => {
            let cured = found.cured();
            if cured != found.given {
                let traffic = session.traffic.take();
                drop(session);
                let flags = args::LinkFlags {
                    baud: None,
                    timeout_ms: None,
                    pause_ms: None,
                    ..options.line
                };
                (session, link) = open(cured, flags);
                session.traffic = traffic;
            }
            let (reports, of_writes) = write(&mut session, DisplayKey { link, id }, &found);
            writes = reports;
            findings.extend(of_writes);
        }
    }

    let lines = findings.iter().flat_map(Finding::lines);
    if options.line.json {
        print_json(&found, &writes);
        lines.for_each(warn);
    } else {
        say_table(&found.reads.iter().map(Read::cells).collect::<Vec<_>>());
        if !found.reads.is_empty() {
            say("");
        }
        lines.for_each(say);
    }

    if let Some(out) = &options.out {
        let traffic = session.traffic.take().unwrap_or_default();
        let link = if options.model.is_some() {
            &found.given
        } else {
            &found.config
        };
        let report = bug_report::display_test(link, &findings, &found.reads, traffic);
        write_atomically(out, report.as_bytes(), Existing::Replace)
            .map_err(Failure::UnsavedTest)?;
        warn(format!("Saved {}.", out.display()));
    }
    if findings.iter().any(|it| it.grade == Grade::Fault) {
        return Err(Stop::Explained);
    }
    Ok(())
}
