//! What a submitted link form does to the project: one named step, and then perhaps a connection.

use super::activity::Start;
use super::link_form::{FormError, FormUse, Typed};
use super::{Desk, Dialog, GuideStep, Level, LinkForm, edit, guide, links};
use crate::link::Endpoint;
use crate::project::{Link, LinkKey, Project};
use crate::wall::Size;

/// What to do if another link has the port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IfTaken {
    Refuse,
    Swap,
}

/// A form that is not right stays open, and says why.
pub(super) fn submit(desk: &mut Desk, mut form: LinkForm, if_taken: IfTaken) {
    let taken = take(desk, &form, if_taken);
    form.error = taken.err().map(|error| error.to_string());
    desk.dialogs.shown = form.error.is_some().then_some(Dialog::Link(form));
}

fn take(desk: &mut Desk, form: &LinkForm, if_taken: IfTaken) -> Result<(), FormError> {
    let typed = form.read(desk)?;
    let Some(key) = form.editing() else {
        return add(desk, form, typed);
    };
    let link = desk.project().link(key).ok_or(FormError::Removed)?.clone();
    match (form.port_holder(desk.project()).cloned(), if_taken) {
        (None, _) => change(desk, &link, typed)?,
        (Some(holder), IfTaken::Swap) => swap(desk, &link, &holder, typed)?,
        (Some(_), IfTaken::Refuse) => return Err(FormError::Taken),
    }
    if let FormUse::Connect { then, .. } = &form.purpose {
        match then {
            // It connects by itself, and asks again if this port will not do either.
            Some(start) => desk.then(Start::clone(start)),
            None => links::connect_closed(desk, &[key]),
        }
    }
    Ok(())
}

/// Makes one step of history. `change` gives what the scenes have lost by it.
fn step(
    desk: &mut Desk,
    name: String,
    change: impl FnOnce(&mut Project) -> Vec<String>,
) -> Result<(), FormError> {
    let mut losses = Vec::new();
    desk.revise(|document| document.change(name, |project| losses = change(project)))
        .map_err(FormError::Project)?;
    edit::tell_scene_losses(desk, losses);
    Ok(())
}

fn configure(project: &mut Project, key: LinkKey, typed: Typed) -> Vec<String> {
    if let Some(link) = project.link_mut(key) {
        link.name = typed.name;
    }
    project.configure_link(key, typed.config)
}

fn change(desk: &mut Desk, link: &Link, mut typed: Typed) -> Result<(), FormError> {
    let is_same_port = typed.config.endpoint == link.config.endpoint;
    // An edit of something else must not pass another adapter off as this link's. Nor is one noted
    // while the link is connected, since that would open it anew.
    if is_same_port && (link.config.adapter.is_some() || desk.engine.is_connected(link.key)) {
        typed.config.adapter.clone_from(&link.config.adapter);
    }
    let verb = if typed.config == link.config {
        "Rename"
    } else {
        "Edit"
    };
    let name = format!("{verb} the link {}", link.label());
    step(desk, name, |project| configure(project, link.key, typed))
}

/// Gives `link` the port of `holder`, and `holder` the one that `link` had. A link finds its cable
/// by its adapter, so the adapters go with the ports.
fn swap(desk: &mut Desk, link: &Link, holder: &Link, mut typed: Typed) -> Result<(), FormError> {
    typed.config.endpoint.clone_from(&holder.config.endpoint);
    if desk.ports.find(&holder.config.endpoint).is_none() {
        typed.config.adapter.clone_from(&holder.config.adapter);
    }
    let mut theirs = holder.config.clone();
    theirs.endpoint = link.config.endpoint.clone();
    // If the port has this link's own adapter by now, only the names have changed places.
    if typed.config.adapter != link.config.adapter || theirs.endpoint == Endpoint::Unset {
        theirs.adapter.clone_from(&link.config.adapter);
    }
    let was_connected = desk.engine.is_connected(holder.key);
    let both = format!("{} and {}", link.label(), holder.label());
    step(desk, format!("Swap the ports of {both}"), |project| {
        let mut losses = project.configure_link(holder.key, theirs);
        losses.extend(configure(project, link.key, typed));
        losses
    })?;
    desk.tell(Level::Good, format!("Swapped the ports of {both}."));
    if was_connected {
        // If it is left with no port, this asks for one.
        links::connect_closed(desk, &[holder.key]);
    }
    Ok(())
}

fn add(desk: &mut Desk, form: &LinkForm, typed: Typed) -> Result<(), FormError> {
    let ids = typed.ids;
    let mut link = Link::new(typed.config);
    link.name = typed.name;
    link.add_displays(ids.iter().copied());
    let key = link.key;
    step(desk, "Add a link".into(), |project| {
        let is_unsized = project.links.is_empty() && project.size == Project::default().size;
        if is_unsized && !ids.is_empty() {
            project.resize(Size::likely_for(ids.len()));
        }
        project.add_link(link)
    })?;
    desk.has_project = true;
    guide::pass(desk, GuideStep::Connect);
    if !ids.is_empty() {
        guide::pass(desk, GuideStep::Find);
    }
    if !matches!(form.purpose, FormUse::Add) {
        return Ok(());
    }
    if !ids.is_empty() {
        links::connect_closed(desk, &[key]);
    } else if form.model.is_none() {
        desk.then(Start::detect(key));
    } else {
        desk.then(Start::scan(key));
    }
    Ok(())
}
