//! The form that adds a link or edits one.

use eframe::egui::{Id, Ui};

use super::{buttons, is_entered, room, title};
use crate::app::{FormUse, LinkForm, LinkMessage, Medium};
use crate::link::Endpoint;
use crate::project::Link;
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::{icon, widgets};
use crate::wall::Size;

const LABEL: f32 = 80.0;
const MEDIA: [(Medium, &str, &str); 4] = [
    (
        Medium::Serial,
        "Serial port",
        "An RS-232 cable, often through a USB adapter.",
    ),
    (
        Medium::Display,
        "Display's network port",
        "A network cable into the first display itself.",
    ),
    (
        Medium::Gateway,
        "Gateway",
        "A serial-to-Ethernet box in raw TCP mode. Set its baud rate on the box.",
    ),
    (
        Medium::Demo,
        "Simulated",
        "Simulated displays inside this program.",
    ),
];

/// Asks for the list of ports once a second, so that an adapter shows when it is plugged in.
fn keep_ports_fresh(ui: &Ui, view: View) {
    let id = Id::unique("ports asked for");
    let now = ui.input(|input| input.time);
    if ui
        .data(|data| data.get_temp::<f64>(id))
        .is_none_or(|then| now - then >= 1.0)
    {
        ui.data_mut(|data| data.insert_temp(id, now));
        view.send(LinkMessage::RefreshPorts);
    }
    ui.request_repaint_after_secs(1.0);
}

/// A row with one field and words after it. Returns whether Enter was pressed in it.
fn row(ui: &mut Ui, label: &str, text: &mut String, hint: &str, after: &str) -> bool {
    widgets::labelled(ui, label, LABEL, |ui| {
        let field = widgets::number_field(ui, label, text, hint, 96.0);
        widgets::weak(ui, after);
        is_entered(&field)
    })
}

fn port(ui: &mut Ui, view: View, form: &mut LinkForm) -> bool {
    keep_ports_fresh(ui, view);
    let ports = &view.computer.ports.listed;
    let is_entered = widgets::labelled(ui, "Port", LABEL, |ui| {
        let example = if cfg!(windows) {
            "COM3"
        } else {
            "/dev/ttyUSB0"
        };
        let hint = if form.needs_port() {
            format!("Choose one, or type a path such as {example}")
        } else {
            format!("Such as {example}. It can stay empty for now")
        };
        let field = widgets::field(
            ui,
            "Port",
            &mut form.path,
            &hint,
            ui.available_width() - 36.0,
        );
        let is_entered = is_entered(&field);
        widgets::focus_first(&field);
        widgets::icon_menu(ui, icon::CHEVRON_DOWN, "Ports of this computer", |ui| {
            if ports.is_empty() {
                widgets::weak(
                    ui,
                    "No port is listed. Plug the adapter in, and it appears here.",
                );
            }
            for port in ports.iter().take(16) {
                if widgets::choice(
                    ui,
                    format!("{}  {}", port.path, port.name).trim(),
                    port.path == form.path,
                ) {
                    form.path.clone_from(&port.path);
                }
            }
        });
        is_entered
    });
    // Adapters are what is wanted nearly always, so they need no menu.
    for port in ports.iter().filter(|port| port.adapter.is_some()).take(4) {
        widgets::labelled(ui, "", LABEL, |ui| {
            let label = format!("{}  {}", port.path, port.name);
            if ui
                .add(eframe::egui::Button::selectable(port.path == form.path, label).truncate())
                .clicked()
            {
                form.path.clone_from(&port.path);
            }
        });
    }
    is_entered
}

fn model(ui: &mut Ui, view: View, form: &mut LinkForm) {
    const DETECT: &str = "Detect the model and the baud rate";
    let name = |model: &crate::model::Model| format!("{} ({})", model.title, model.name);
    widgets::labelled(ui, "Model", LABEL, |ui| {
        let menu = widgets::dropdown(
            ui,
            &form.model.as_deref().map_or(DETECT.into(), name),
            ui.available_width(),
            |ui| {
                if matches!(form.purpose, FormUse::Add)
                    && widgets::choice(ui, DETECT, form.model.is_none())
                {
                    form.model = None;
                }
                for model in &view.workspace.catalog.models {
                    if widgets::choice(ui, &name(model), form.model.as_ref() == Some(model)) {
                        form.model = Some(model.clone());
                    }
                }
            },
        );
        widgets::focus_first(&menu.accessible_name("Model"));
    });
    let link = form.editing().and_then(|key| view.project().link(key));
    if link
        .is_some_and(|link| Some(&link.config.model) != form.model.as_ref() && link.has_backups())
    {
        widgets::status(
            ui,
            Severity::Warning,
            "Changing the model drops these displays' backups. Undo brings them back.",
        );
    }
}

/// Whether the form begins a project, with no display at hand to tell the wall's size.
fn is_offline_wall(view: View, form: &LinkForm) -> bool {
    let project = view.project();
    matches!(form.purpose, FormUse::Design)
        && project.links.is_empty()
        && !project.has_several_walls()
}

fn size(ui: &mut Ui, form: &mut LinkForm) {
    let size = form.wall_size();
    if let Some(columns) =
        widgets::stepper_after(ui, "Columns", LABEL, size.columns, 1..=Size::LARGEST)
    {
        form.resize(Size { columns, ..size });
    }
    if let Some(rows) = widgets::stepper_after(ui, "Rows", LABEL, size.rows, 1..=Size::LARGEST) {
        form.resize(Size { rows, ..size });
    }
}

fn fields(ui: &mut Ui, view: View, form: &mut LinkForm) -> bool {
    let mut is_done = match form.medium {
        Medium::Serial => port(ui, view, form),
        Medium::Display | Medium::Gateway => widgets::labelled(ui, "Host", LABEL, |ui| {
            let host = widgets::field(
                ui,
                "Host",
                &mut form.host,
                "Name or IP address",
                ui.available_width() - 144.0,
            );
            let is_done = is_entered(&host);
            widgets::focus_first(&host);
            widgets::weak(ui, "TCP port");
            let usual = form.usual_port();
            is_entered(&widgets::number_field(
                ui,
                "TCP port",
                &mut form.port,
                &usual,
                ui.available_width(),
            )) || is_done
        }),
        Medium::Demo => false,
    };
    is_done |= widgets::labelled(ui, "Name", LABEL, |ui| {
        let hint = "Shown in place of the port, as in Top row";
        let width = ui.available_width();
        is_entered(&widgets::field(ui, "Name", &mut form.name, hint, width))
    });
    model(ui, view, form);
    if is_offline_wall(view, form) {
        size(ui, form);
    }
    if let Some(model) = form.model.clone() {
        if form.editing().is_none() {
            let after = if form.needs_port() {
                "As in 1-4,9. Leave it empty to scan for them."
            } else {
                "As in 1-4,9."
            };
            is_done |= row(ui, "Display IDs", &mut form.ids, "", after);
        }
        if matches!(form.medium, Medium::Serial | Medium::Gateway) {
            is_done |= row(
                ui,
                "Baud rate",
                &mut form.baud,
                &model.baud.to_string(),
                "8 data bits, no parity, 1 stop bit",
            );
        }
    }
    widgets::fold(ui, "Time-out and pause", &mut form.shows_timing);
    if !form.shows_timing {
        return is_done;
    }
    is_done |= row(
        ui,
        "Time-out",
        &mut form.timeout,
        "",
        "ms to wait for a reply",
    );
    is_done
        | row(
            ui,
            "Pause",
            &mut form.pause,
            "",
            "ms between commands, for displays that need it",
        )
}

/// What a swap would do to the link that has the port.
fn swap_offer(link: &Link, holder: &Link) -> String {
    let whose = if holder.name.is_empty() {
        "Another link".into()
    } else {
        holder.label()
    };
    match &link.config.endpoint {
        Endpoint::Unset => format!("{whose} has this port. A swap leaves it with none."),
        port => format!("{whose} has this port. A swap gives it {port}."),
    }
}

pub(super) fn show(ui: &mut Ui, view: View, form: &mut LinkForm) {
    let project = view.project();
    let link = form.editing().and_then(|key| project.link(key));
    let name = link.map(Link::label).unwrap_or_default();
    let is_first = project.links.is_empty();
    let (heading, button) = match form.purpose {
        FormUse::Add => ("Connect to displays".into(), "Connect"),
        FormUse::Design if is_offline_wall(view, form) => {
            ("Design a wall offline".into(), "Start designing")
        }
        FormUse::Design => ("Add a link offline".into(), "Add"),
        FormUse::Edit(_) => ("Edit the link".into(), "Keep"),
        FormUse::Connect { .. } => (format!("Choose a port for {name}"), "Connect"),
    };
    title(ui, &heading);
    if let FormUse::Connect { why, .. } = &form.purpose {
        widgets::status(ui, Severity::Warning, why);
        ui.add_space(8.0);
    }
    let chosen = MEDIA.iter().position(|(medium, ..)| *medium == form.medium);
    if let Some(at) = widgets::segments(
        ui,
        "",
        &MEDIA.map(|(_, label, _)| label),
        chosen,
        Some(ui.available_width()),
    ) {
        form.medium = MEDIA[at].0;
        form.error = None;
    }
    widgets::weak(ui, MEDIA[chosen.unwrap_or(0)].2);
    ui.add_space(8.0);
    let mut is_entered = false;
    widgets::scroll(ui, Some(room(ui) - 40.0), |ui| {
        is_entered = fields(ui, view, form);
    });
    let holder = form.port_holder(project);
    if let Some((link, holder)) = link.zip(holder) {
        widgets::status(ui, Severity::Warning, swap_offer(link, holder));
    }
    if let Some(error) = &form.error {
        widgets::status(ui, Severity::Bad, error);
    }
    buttons(ui, view, "Cancel", |ui| {
        // Enter never swaps, since the offer may not have been read.
        if holder.is_some() {
            let swap = widgets::primary(ui, "Swap the ports");
            view.on_click(&ui.add(swap), LinkMessage::SwapPorts(form.clone()));
        } else {
            is_entered |= ui.add(widgets::primary(ui, button)).clicked();
        }
        let may_go_offline = matches!(form.purpose, FormUse::Add) && !is_first;
        if may_go_offline && ui.button("Add offline…").clicked() {
            form.go_offline(view.workspace);
        }
    });
    if is_entered {
        view.send(LinkMessage::Submit(form.clone()));
    }
}
