//! The commands that talk to one link, with no project file.

use serde::Serialize;

use super::args::{Chain, Line, Target};
use super::output::{results, say_json, say_table, warn};
use super::session::Session;
use super::{Done, Stop};
use crate::bus::{Halt, Handle};
use crate::jobs::{self, Change, Depth, Outcome, Report, Subject, Survey, Tell, WriteOptions};
use crate::link::{Config, Endpoint};
use crate::model::{Catalog, Role, Value};
use crate::protocol::{Address, SetId, parse_ids};

/// The demo's chain has these displays, and any others that the command names.
fn demo_ids(named: &[SetId]) -> Vec<SetId> {
    SetId::LAST
        .up_to()
        .filter(|id| id.get() <= 6 || named.contains(id))
        .collect()
}

impl Chain {
    fn config(&self, catalog: &Catalog) -> Result<Config, crate::model::Error> {
        Ok(Config::new(self.via.clone(), catalog.find(&self.model)?))
    }
}

impl Target {
    /// `None` is all.
    fn ids(&self, config: &Config) -> Result<Option<Vec<SetId>>, crate::protocol::Error> {
        if self.id.trim().eq_ignore_ascii_case("all") {
            Ok(None)
        } else {
            parse_ids(&self.id, config.model.highest_id).map(Some)
        }
    }

    fn open(&self, config: Config, ids: Option<&[SetId]>) -> Session {
        Session::open(
            [(config, demo_ids(ids.unwrap_or_default()))],
            self.chain.line,
        )
    }

    /// Every display that a scan finds.
    fn scanned(&self, session: &Session) -> Result<Vec<SetId>, Stop> {
        let (survey, _) = session.run_one(0, async |bus: &Handle, tell: Tell<'_>| {
            let hints = || warn(nothing_yet(&bus.config(), true));
            jobs::scan_to(bus, Depth::Usual, &hints, tell).await
        })?;
        if survey.found.is_empty() || survey.halt.is_some() {
            results(&[], self.chain.line.json)?;
            return Err(nothing_found(&session.links[0], &survey, false));
        }
        Ok(survey.found.into_iter().collect())
    }

    /// Opens the link, and says whom a key or an action is for.
    fn addresses(&self, config: Config) -> Result<(Session, Vec<Address>), Stop> {
        let (ids, wildcard) = (self.ids(&config)?, config.model.wildcard);
        let session = self.open(config, ids.as_deref());
        let ids = match ids {
            None if wildcard => return Ok((session, vec![Address::Wildcard])),
            None => self.scanned(&session)?,
            Some(ids) => ids,
        };
        Ok((session, ids.into_iter().map(Address::One).collect()))
    }
}

fn hints(config: &Config, model_is_known: bool) -> String {
    format!("\n  {}", config.silence_hints(model_is_known).join("\n  "))
}

fn nothing_yet(config: &Config, model_is_known: bool) -> String {
    format!(
        "No display has answered on {} yet. Every ID is asked again, slowly; Ctrl+C stops that.{}",
        config.endpoint,
        hints(config, model_is_known)
    )
}

fn nothing_found(config: &Config, survey: &Survey, with_hints: bool) -> Stop {
    Stop::Failed(survey.warning().unwrap_or_else(|| {
        let mut text = format!("No display answered on {}.", config.endpoint);
        if with_hints {
            text += &hints(config, true);
        }
        text
    }))
}

#[derive(Serialize)]
struct Find<'a> {
    link: String,
    id: u8,
    model: &'a str,
    baud: u32,
    /// The model is a guess.
    guess: bool,
    /// Two displays may have this ID.
    shared: bool,
}

pub(super) fn scan(
    catalog: &Catalog,
    via: Endpoint,
    model: Option<&str>,
    thorough: bool,
    line: Line,
) -> Done {
    let depth = if thorough {
        Depth::Thorough
    } else {
        Depth::Usual
    };
    let given = model.map(|name| catalog.find(name)).transpose()?;
    let (candidates, must_detect) = (catalog.models.clone(), given.is_none());
    let session = Session::open(
        [(
            Config::new(via, given.unwrap_or_else(|| candidates[0].clone())),
            demo_ids(&[]),
        )],
        line,
    );
    let ((config, guess, survey), _) =
        session.run_one(0, async move |bus: &Handle, tell: Tell<'_>| {
            let given = bus.config();
            let hints = || warn(nothing_yet(&given, !must_detect));
            let detected = if must_detect {
                jobs::detect(bus, &candidates, line.baud, depth, &hints, tell)
                    .await
                    .map(|found| found.map(|found| found.is_guess))
            } else {
                Ok(Some(false))
            };
            match detected {
                Ok(Some(guess)) => (
                    bus.config(),
                    guess,
                    jobs::scan_to(bus, depth, &hints, tell).await,
                ),
                other => (
                    bus.config(),
                    false,
                    Survey {
                        halt: other.err(),
                        ..Survey::default()
                    },
                ),
            }
        })?;
    let (model, baud) = (config.model.name.as_str(), config.baud);
    let find = |id: &SetId| Find {
        link: config.endpoint.to_string(),
        id: id.get(),
        model,
        baud,
        guess,
        shared: survey.shared.contains(id),
    };
    let finds: Vec<Find> = survey.found.union(&survey.shared).map(find).collect();
    if line.json {
        say_json(&finds);
    } else {
        let remark = |find: &Find| {
            if find.shared {
                "perhaps two displays"
            } else {
                ""
            }
            .to_owned()
        };
        say_table(
            &finds
                .iter()
                .map(|find| [format!("Display {}", find.id), model.into(), remark(find)])
                .collect::<Vec<_>>(),
        );
    }
    if finds.is_empty() || matches!(survey.halt, Some(Halt::LinkDown(_))) {
        // A scan that makes slow passes has shown the hints before them.
        return Err(nothing_found(&config, &survey, thorough && !must_detect));
    }
    if must_detect {
        let rate = if matches!(config.endpoint, Endpoint::Serial(_)) {
            format!(" at {baud} baud")
        } else {
            String::new()
        };
        warn(if guess {
            format!("{model}{rate} is a guess: the replies do not fit exactly one model.")
        } else {
            format!("Detected {model}{rate}.")
        });
    }
    survey.warning().iter().for_each(warn);
    if survey.model_looks_wrong() && !must_detect {
        warn("`scan` without --model detects it.");
    }
    Ok(())
}

pub(super) fn get(catalog: &Catalog, target: &Target, names: &[String]) -> Done {
    let config = target.chain.config(catalog)?;
    let model = config.model.clone();
    let ids = target.ids(&config)?.ok_or_else(|| {
        "Only writes take --id all. Name the IDs, as in 1-4; `scan` finds them.".to_owned()
    })?;
    let readable: Vec<_> = model
        .settings
        .iter()
        .filter(|setting| setting.is_readable())
        .collect();
    let chosen = names
        .iter()
        .map(|name| model.find_setting(name))
        .collect::<Result<Vec<_>, _>>()?;
    if let Some(setting) = chosen.iter().find(|setting| !setting.is_readable()) {
        let all: Vec<&str> = readable.iter().map(|setting| &*setting.name).collect();
        return Err(format!(
            "{} cannot be read on {}. These can: {}.",
            setting.name,
            model.name,
            all.join(", ")
        )
        .into());
    }
    let settings = if chosen.is_empty() { readable } else { chosen };
    let items = ids
        .iter()
        .flat_map(|id| settings.iter().map(|setting| (*id, (*setting).clone())))
        .collect();
    let session = target.open(config, Some(&ids));
    results(&session.read(vec![items])?, target.chain.line.json)
}

pub(super) fn set(catalog: &Catalog, target: &Target, name: &str, typed: &str, yes: bool) -> Done {
    let config = target.chain.config(catalog)?;
    let (model, json) = (config.model.clone(), target.chain.line.json);
    let setting = model.find_setting(name)?.clone();
    if !setting.is_writable() {
        let all: Vec<&str> = model
            .settings
            .iter()
            .filter(|setting| setting.is_writable())
            .map(|setting| &*setting.name)
            .collect();
        return Err(format!(
            "{} can only be read. These can be set: {}.",
            setting.name,
            all.join(", ")
        )
        .into());
    }
    let is_now = setting.is(Role::Clock) && typed.trim().eq_ignore_ascii_case("now");
    let value = if is_now {
        None
    } else {
        Some(setting.parse(typed)?)
    };
    let ids = target.ids(&config)?;
    let session = target.open(config, ids.as_deref());
    let by_wildcard = ids.is_none() && model.wildcard;
    let guard_heat = !yes && setting.is(Role::ShutdownTemperature);
    let ids = match ids {
        None if by_wildcard && !guard_heat => Vec::new(),
        None => target.scanned(&session)?,
        Some(ids) => ids,
    };
    let work = vec![
        ids.into_iter()
            .map(|id| Change {
                id,
                setting: setting.clone(),
                value: value.clone(),
            })
            .collect(),
    ];
    if guard_heat {
        session.guard_heat(&work)?;
    }
    if !by_wildcard {
        return results(
            &session.write(
                work,
                WriteOptions {
                    guard_heat,
                    ..WriteOptions::FULL
                },
            )?,
            json,
        );
    }
    let (report, _) = session.run_one(0, async move |bus: &Handle, _: Tell<'_>| {
        jobs::write_to_all(bus, &setting, value).await
    })?;
    results(&[(session.links[0].clone(), vec![report])], json)
}

pub(super) fn key(catalog: &Catalog, target: &Target, names: &[String]) -> Done {
    let config = target.chain.config(catalog)?;
    let keys = names
        .iter()
        .map(|name| config.model.find_key(name).cloned())
        .collect::<Result<Vec<_>, _>>()?;
    let (session, to) = target.addresses(config)?;
    let ((), reports) = session.run_one(
        to.len() * keys.len(),
        async move |bus: &Handle, tell: Tell<'_>| {
            jobs::press(bus, &to, &keys, tell).await;
        },
    )?;
    results(
        &[(session.links[0].clone(), reports)],
        target.chain.line.json,
    )
}

pub(super) fn action(catalog: &Catalog, target: &Target, name: &str, yes: bool) -> Done {
    let config = target.chain.config(catalog)?;
    let action = config.model.find_action(name)?.clone();
    if let Some(warning) = action.warning.as_ref().filter(|_| !yes) {
        return Err(format!("{warning} Add --yes to go on.").into());
    }
    let (session, to) = target.addresses(config)?;
    let ((), reports) = session.run_one(to.len(), async move |bus: &Handle, tell: Tell<'_>| {
        jobs::act(bus, &to, &action, tell).await;
    })?;
    results(
        &[(session.links[0].clone(), reports)],
        target.chain.line.json,
    )
}

pub(super) fn set_id(catalog: &Catalog, chain: &Chain, new: Option<&str>, yes: bool) -> Done {
    let config = chain.config(catalog)?;
    let highest = config.model.highest_id;
    let new = match new
        .map(|text| parse_ids(text, highest).unwrap_or_default())
        .as_deref()
    {
        None => None,
        Some([new]) if yes => Some(*new),
        Some([new]) => {
            let what = format!(
                "This gives the ID {new} to the display on the cable, which must be the only one."
            );
            return Err(format!("{what} Add --yes to go on.").into());
        }
        Some(_) => return Err(format!("The new ID must be one number, 1-{highest}.").into()),
    };
    let session = Session::open([(config, vec![SetId::FIRST])], chain.line);
    let (result, _) = session.run_one(0, async move |bus: &Handle, tell: Tell<'_>| match new {
        Some(new) => jobs::write_id(bus, new, tell)
            .await
            .map(|done| Some(done.report)),
        None => Ok(jobs::read_id(bus, tell).await?.map(|id| {
            Report::new(
                id,
                Subject::SetId,
                Outcome::Ok,
                Some(Value::whole(id.get())),
            )
        })),
    })?;
    let link = session.links[0].clone();
    if let Ok(Some(report)) = result {
        return results(&[(link, vec![report])], chain.line.json);
    }
    results(&[], chain.line.json)?;
    Err(result.err().map_or_else(
        || nothing_found(&link, &Survey::default(), true),
        |error| Stop::Failed(error.to_string()),
    ))
}
