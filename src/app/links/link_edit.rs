//! What a submitted link form does to the project: one named step, and then perhaps a connection.

use crate::app::activity::Start;
use crate::app::links::link_form::{FormError, FormUse, Typed};
use crate::app::{Dialog, GuideStep, LinkForm, Severity, Workspace, guide, links, links::Ports};
use crate::link::Endpoint;
use crate::project::{Link, LinkKey, Project};
use crate::wall::Size;

/// What to do if another link has the port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum IfTaken {
    Refuse,
    Swap,
}

/// A form that is not right stays open, and says why.
pub(in crate::app) fn submit(
    workspace: &mut Workspace,
    ports: &Ports,
    mut form: LinkForm,
    if_taken: IfTaken,
) {
    let taken = take(workspace, ports, &form, if_taken);
    form.shows_timing |= taken.as_ref().is_err_and(FormError::is_about_timing);
    form.error = taken.err().map(|error| error.to_string());
    workspace.feedback.dialogs.shown = form.error.is_some().then_some(Dialog::Link(form));
}

fn take(
    workspace: &mut Workspace,
    ports: &Ports,
    form: &LinkForm,
    if_taken: IfTaken,
) -> Result<(), FormError> {
    let typed = form.read(workspace, ports)?;
    let Some(key) = form.editing() else {
        return add(workspace, form, typed);
    };
    let link = workspace
        .project()
        .link(key)
        .ok_or(FormError::Removed)?
        .clone();
    match (form.port_holder(workspace.project()).cloned(), if_taken) {
        (None, _) => change(workspace, &link, typed)?,
        (Some(holder), IfTaken::Swap) => swap(workspace, ports, &link, &holder, typed)?,
        (Some(_), IfTaken::Refuse) => return Err(FormError::Taken),
    }
    if let FormUse::Connect { then, .. } = &form.purpose {
        match then {
            // It connects by itself, and asks again if this port will not do either.
            Some(start) => workspace.feedback.then(Start::clone(start)),
            None => links::connect_closed(workspace, &[key]),
        }
    }
    Ok(())
}

/// Makes one step of history. `change` gives what the scenes have lost by it.
fn step(
    workspace: &mut Workspace,
    name: String,
    change: impl FnOnce(&mut Project) -> Vec<String>,
) -> Result<(), FormError> {
    let mut losses = Vec::new();
    workspace
        .revise(|document| document.change(name, |wall| losses = change(wall.project)))
        .map_err(FormError::Project)?;
    workspace.feedback.tell_scene_losses(losses);
    links::reopen_changed(workspace);
    Ok(())
}

fn configure(project: &mut Project, key: LinkKey, typed: Typed) -> Vec<String> {
    if let Some(link) = project.link_mut(key) {
        link.name = typed.name;
    }
    project.configure_link(key, typed.config)
}

fn change(workspace: &mut Workspace, link: &Link, mut typed: Typed) -> Result<(), FormError> {
    let is_same_port = typed.config.endpoint == link.config.endpoint;
    // An edit of something else must not pass another adapter off as this link's. Nor is one noted
    // while the link is connected, since that would open it anew.
    if is_same_port
        && (link.config.adapter.is_some() || workspace.site.engine.is_connected(link.key))
    {
        typed.config.adapter.clone_from(&link.config.adapter);
    }
    let verb = if typed.config == link.config {
        "Rename"
    } else {
        "Edit"
    };
    let name = format!("{verb} the link {}", link.label());
    step(workspace, name, |project| {
        configure(project, link.key, typed)
    })
}

/// Gives `link` the port of `holder`, and `holder` the one that `link` had. A link finds its cable
/// by its adapter, so the adapters go with the ports.
fn swap(
    workspace: &mut Workspace,
    ports: &Ports,
    link: &Link,
    holder: &Link,
    mut typed: Typed,
) -> Result<(), FormError> {
    typed.config.endpoint.clone_from(&holder.config.endpoint);
    if ports.find(&holder.config.endpoint).is_none() {
        typed.config.adapter.clone_from(&holder.config.adapter);
    }
    let mut theirs = holder.config.clone();
    theirs.endpoint = link.config.endpoint.clone();
    // If the port has this link's own adapter by now, only the names have changed places.
    if typed.config.adapter != link.config.adapter || theirs.endpoint == Endpoint::Unset {
        theirs.adapter.clone_from(&link.config.adapter);
    }
    let was_connected = workspace.site.engine.is_connected(holder.key);
    let both = format!("{} and {}", link.label(), holder.label());
    step(workspace, format!("Swap the ports of {both}"), |project| {
        let mut losses = project.configure_link(holder.key, theirs);
        losses.extend(configure(project, link.key, typed));
        losses
    })?;
    workspace
        .feedback
        .tell(Severity::Good, format!("Swapped the ports of {both}."));
    if was_connected {
        // If it is left with no port, this asks for one.
        links::connect_closed(workspace, &[holder.key]);
    }
    Ok(())
}

fn add(workspace: &mut Workspace, form: &LinkForm, typed: Typed) -> Result<(), FormError> {
    let ids = typed.ids;
    let mut link = Link::new(typed.config);
    link.name = typed.name;
    link.add_displays(ids.iter().copied());
    let key = link.key;
    step(workspace, "Add a link".into(), |project| {
        let is_first = project.links.is_empty() && !project.has_several_walls();
        let is_unsized =
            is_first && project.first_wall().size == crate::project::Wall::default().size;
        let likely = (is_unsized && !ids.is_empty()).then(|| Size::likely_for(ids.len()));
        if let Some(size) = form.size.or(likely) {
            project.first_wall_mut().resize(size);
        }
        project.add_link(link)
    })?;
    workspace.has_project = true;
    guide::pass(workspace, GuideStep::Connect);
    if !ids.is_empty() {
        guide::pass(workspace, GuideStep::Find);
    }
    if !matches!(form.purpose, FormUse::Add) {
        return Ok(());
    }
    if !ids.is_empty() {
        links::connect_closed(workspace, &[key]);
    } else if form.model.is_none() {
        workspace.feedback.then(Start::detect(key));
    } else {
        workspace.feedback.then(Start::scan(key));
    }
    Ok(())
}
