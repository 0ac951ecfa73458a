//! The commands that talk to one link, with no project file.

use super::args::{Addressees, Chain};
use super::output::{LinkReports, results};
use super::session::Session;
use super::{Done, Failure, Refusal, Stop, scan};
use crate::bus::Priority;
use crate::engine::{Changes, Results, Work};
use crate::jobs::{self, Change, Outcome, Report, Subject, Survey, WriteOptions};
use crate::link::Config;
use crate::model::{Catalog, Model, Role, Setting, Value};
use crate::project::Link;
use crate::protocol::{Address, SetId, parse_ids};

/// The demo's chain has these displays, and any others that the command names.
pub(super) fn demo_ids(named: &[SetId]) -> Vec<SetId> {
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

/// The open link of a command, and the displays that it is for.
struct Audience {
    session: Session,
    link: Link,
    /// `None` is all.
    named: Option<Vec<SetId>>,
    json: bool,
}

impl Addressees {
    /// `None` is all.
    fn ids(&self, model: &Model) -> Result<Option<Vec<SetId>>, crate::protocol::Error> {
        if self.id.trim().eq_ignore_ascii_case("all") {
            Ok(None)
        } else {
            parse_ids(&self.id, model.highest_id).map(Some)
        }
    }

    fn open(&self, config: Config) -> Result<Audience, Stop> {
        let named = self.ids(&config.model)?;
        let demo = demo_ids(named.as_deref().unwrap_or_default());
        let (session, link) = Session::of_displays(
            config,
            named.as_deref().unwrap_or_default(),
            demo,
            self.chain.line,
        );
        Ok(Audience {
            session,
            link,
            named,
            json: self.chain.line.json,
        })
    }
}

impl Audience {
    /// One frame reaches them all.
    fn is_wildcard(&self) -> bool {
        self.named.is_none() && self.link.config.model.wildcard
    }

    fn ids(&mut self) -> Result<Vec<SetId>, Stop> {
        match &self.named {
            Some(ids) => Ok(ids.clone()),
            None => scan::everyone(&mut self.session, &self.link, self.json),
        }
    }

    fn addresses(&mut self) -> Result<Vec<Address>, Stop> {
        if self.is_wildcard() {
            return Ok(vec![Address::Wildcard]);
        }
        Ok(self.ids()?.into_iter().map(Address::One).collect())
    }

    fn run_and_print(&mut self, work: Work<Results>) -> Done {
        let done = self.session.run_all(work)?;
        results(&self.session.listed(&done), self.json)
    }
}

fn names_of(model: &Model, which: fn(&Setting) -> bool) -> Vec<String> {
    let chosen = model.settings.iter().filter(|setting| which(setting));
    chosen.map(|setting| setting.name.to_string()).collect()
}

pub(super) fn get(catalog: &Catalog, target: &Addressees, names: &[String]) -> Done {
    let config = target.chain.config(catalog)?;
    let model = config.model.clone();
    let ids = target.ids(&model)?.ok_or(Refusal::ReadOfAll)?;
    let mut settings = names
        .iter()
        .map(|name| model.find_setting(name))
        .collect::<Result<Vec<_>, _>>()?;
    if let Some(setting) = settings.iter().find(|setting| !setting.is_readable()) {
        return Err(Stop::Refused(Refusal::Unreadable {
            setting: setting.name.to_string(),
            model: model.name.clone(),
            others: names_of(&model, Setting::is_readable),
        }));
    }
    if settings.is_empty() {
        settings.extend(model.settings.iter().filter(|it| it.is_readable()));
    }
    let mut audience = target.open(config)?;
    super::owed::offer(&mut audience.session)?;
    let mut items = Vec::new();
    for id in ids {
        let key = audience.link.key_of(id);
        items.extend(settings.iter().map(|setting| (key, (*setting).clone())));
    }
    audience.run_and_print(if names.is_empty() {
        Work::read(items)
    } else {
        Work::read_named(items)
    })
}

pub(super) fn set(
    catalog: &Catalog,
    target: &Addressees,
    name: &str,
    typed: &str,
    yes: bool,
) -> Done {
    let config = target.chain.config(catalog)?;
    let setting = config.model.find_setting(name)?.clone();
    if !setting.is_writable() {
        return Err(Stop::Refused(Refusal::Unwritable {
            setting: setting.name.to_string(),
            others: names_of(&config.model, Setting::is_writable),
        }));
    }
    let is_now = setting.is(Role::Clock) && typed.trim().eq_ignore_ascii_case("now");
    let value = if is_now {
        None
    } else {
        Some(setting.parse(typed)?)
    };
    let mut audience = target.open(config)?;
    let link = audience.link.key;
    let guard_heat = !yes && setting.is(Role::ShutdownTemperature);
    let mut changes = Changes::new();
    if guard_heat || !audience.is_wildcard() {
        for id in audience.ids()? {
            let change = Change {
                id,
                setting: setting.clone(),
                value: value.clone(),
            };
            changes.push((link, change));
        }
    }
    if guard_heat {
        audience.session.guard_heat(&changes)?;
    }
    if audience.is_wildcard() {
        return audience.run_and_print(Work::write_to_all(link, setting, value));
    }
    let options = WriteOptions {
        guard_heat,
        ..WriteOptions::FULL
    };
    results(&audience.session.write(&changes, options)?, audience.json)
}

pub(super) fn key(catalog: &Catalog, target: &Addressees, names: &[String]) -> Done {
    let config = target.chain.config(catalog)?;
    let keys = names
        .iter()
        .map(|name| config.model.find_key(name).cloned())
        .collect::<Result<Vec<_>, _>>()?;
    let mut audience = target.open(config)?;
    let to = audience.addresses()?;
    audience.run_and_print(Work::press(vec![(audience.link.key, to, keys)]))
}

pub(super) fn action(catalog: &Catalog, target: &Addressees, name: &str, yes: bool) -> Done {
    let config = target.chain.config(catalog)?;
    let action = config.model.find_action(name)?.clone();
    if !yes && let Some(warning) = &action.warning {
        return Err(Refusal::RiskyAction(warning.clone()).into());
    }
    let mut audience = target.open(config)?;
    let to = audience.addresses()?;
    audience.run_and_print(Work::act(vec![(audience.link.key, to, action)]))
}

fn new_id(typed: &str, highest: SetId, yes: bool) -> Result<SetId, Refusal> {
    match parse_ids(typed, highest).as_deref() {
        Ok([new]) if yes => Ok(*new),
        Ok([new]) => Err(Refusal::UnconfirmedId(*new)),
        _ => Err(Refusal::BadNewId { highest }),
    }
}

pub(super) fn set_id(catalog: &Catalog, chain: &Chain, new: Option<&str>, yes: bool) -> Done {
    let config = chain.config(catalog)?;
    let new = new
        .map(|typed| new_id(typed, config.model.highest_id, yes))
        .transpose()?;
    let (mut session, link) = Session::of_link(config, vec![SetId::FIRST], chain.line);
    let work = Work::on(link.key, Priority::Job, async move |bus, tell| {
        if let Some(new) = new {
            return Ok(Some(jobs::write_id(bus, new, tell).await?.report));
        }
        let found = jobs::read_id(bus, tell).await?;
        Ok(found.map(|id| {
            let value = Value::whole(id.get());
            Report::new(id, Subject::SetId, Outcome::Ok, Some(value))
        }))
    });
    let failure = match session.run(work)?.ok_or(Failure::Crash)? {
        Ok(Some(report)) => {
            let only = LinkReports {
                link: link.config,
                reports: vec![report],
                walls: None,
            };
            return results(&[only], chain.line.json);
        }
        Ok(None) => scan::nothing_found(
            &link.config,
            &Survey::default(),
            link.config.silence_hints(true),
        ),
        Err(error) => Failure::SetId(error),
    };
    results(&[], chain.line.json)?;
    Err(failure.into())
}
