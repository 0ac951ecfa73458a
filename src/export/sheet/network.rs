//! The few lines that take the place of all the strings, where Wallwright itself keeps the cable.

use std::io;

use super::lines::Lines;
use crate::export::Scope;
use crate::project::WallRef;
use crate::serve::{USUAL_PORT, scene_inputs};

const PJLINK_PORT: u16 = 4352;

/// A name as one segment of a URL's path.
fn in_path(name: &str) -> String {
    let spaced: String = url::form_urlencoded::byte_serialize(name.as_bytes()).collect();
    spaced.replace('+', "%20")
}

pub(super) fn write(lines: &mut Lines, scope: Scope) -> io::Result<()> {
    lines.heading("Through Wallwright, over the network")?;
    lines
        .remark("One request does a whole scene, and Wallwright keeps the cable and its watch.")?;
    let mut run = format!("wallwright-cli run FILE --listen 0.0.0.0:{USUAL_PORT}");
    for (wall, port) in scope.walls().zip(PJLINK_PORT..) {
        let mut flag = format!(" --pjlink 0.0.0.0:{port}");
        if scope.project.has_several_walls() {
            flag = format!("{flag}={:?}", wall.label());
        }
        run += &flag;
    }
    lines.remark(&format!("Leave this running: {run}"))?;
    lines.remark(
        "HTTP: send the header \"Authorization: Bearer TOKEN\", and expect 202. \
         wallwright-cli access FILE add NAME makes a token.",
    )?;
    lines.remark(
        "PJLink class 1, not certified: end each line with CR, or use a projector's driver. \
         It needs WALLWRIGHT_PJLINK_PASSWORD or --pjlink-allow.",
    )?;
    for (wall, port) in scope.walls().zip(PJLINK_PORT..) {
        requests(lines, wall, port)?;
    }
    Ok(())
}

fn requests(lines: &mut Lines, wall: WallRef, port: u16) -> io::Result<()> {
    let name = wall.label();
    let path = format!("/api/v1/walls/{}", in_path(name));
    lines.remark(&format!(
        "{name}: HTTP on port {USUAL_PORT}, or PJLink on port {port}"
    ))?;
    lines.remark(&format!(
        "  POST {path}/power {{\"on\": true}}  or  %1POWR 1"
    ))?;
    lines.remark(&format!(
        "  POST {path}/power {{\"on\": false}}  or  %1POWR 0"
    ))?;
    let scenes = wall.scenes.iter().map(|scene| scene.name.as_str());
    let mut inputs = scene_inputs(scenes.clone()).into_iter();
    for scene in scenes {
        let name = serde_json::Value::from(scene);
        let input = inputs.next().map(|(it, _)| format!("  or  %1INPT {it}"));
        let input = input.unwrap_or_default();
        lines.remark(&format!("  POST {path}/scene {{\"name\": {name}}}{input}"))?;
    }
    Ok(())
}
