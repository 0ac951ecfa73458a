//! The part of its picture that a display shows, worked out from the values that it is sent.

use eframe::egui::{Rect, Vec2, pos2, vec2};

use crate::app::Design;
use crate::model::{Role, Value};
use crate::project::DisplayKey;
use crate::site::Difference;
use crate::wall::{Area, Cell, Gap, Place, Turn};

const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));

/// What a gap hides, as a share of the panel as it hangs. A real gap would be less than a pixel
/// here, so small ones are magnified, and none takes more than a seventh.
pub(super) fn hidden(gap: Gap, turn: Turn) -> Vec2 {
    let share = |steps: u8| 0.14 * f32::from(steps) / (f32::from(steps) + 20.0);
    let own = vec2(share(gap.x), share(gap.y));
    if turn == Turn::Landscape {
        own
    } else {
        own.yx()
    }
}

/// As a share of the picture, which the source has turned to stand upright.
pub(super) fn crop(place: Place, gap: Gap, turn: Turn) -> Rect {
    let Place { max, position } = place.as_hung(turn);
    let panels = vec2(max.columns.into(), max.rows.into());
    let before = vec2(position.column.0.into(), position.row.0.into()) - Vec2::ONE;
    let hidden = hidden(gap, turn);
    let whole = panels + (panels - Vec2::ONE) * hidden;
    let corner = before * (Vec2::ONE + hidden) / whole;
    Rect::from_min_size(corner.to_pos2(), Vec2::ONE / whole)
}

/// A display with no wall values shows all of its source.
fn of_values(value: impl Fn(Role) -> Option<Value>, turn: Turn) -> Rect {
    let steps = |role| value(role).and_then(|it| it.number()).unwrap_or(0.0) as u8;
    let gap = Gap {
        x: steps(Role::XGap),
        y: steps(Role::YGap),
    };
    Place::from_values(&value, None).map_or(WHOLE, |place| crop(place, gap, turn))
}

/// What the batch gives the display. With `differences`, what it holds in place of that.
pub(super) fn of_batch(design: &Design, key: DisplayKey, differences: &[Difference]) -> Rect {
    let steps: Vec<_> = design.steps_of(key).collect();
    let value = |role| {
        let held = differences.iter().find(|it| it.setting.is(role));
        let sent = || Some(&steps.iter().find(|it| it.setting.is(role))?.value);
        held.map(|it| &it.held).or_else(sent).cloned()
    };
    of_values(value, design.wall().turn)
}

/// What the batch would give the display if it hung in `cell`.
pub(super) fn if_moved(design: &Design, key: DisplayKey, cell: Cell, picture: Area) -> Rect {
    let wall = design.wall();
    let Some(model) = wall.project.link(key.link).map(|link| &link.config.model) else {
        return WHOLE;
    };
    let commands = model.wall.as_ref();
    if commands.is_none_or(|it| picture.size.longest() > it.largest) {
        return WHOLE;
    }
    let gap = wall.project.display(key).and_then(|display| display.gap);
    let place = Place::of(cell, picture, wall.turn);
    crop(place, gap.unwrap_or(wall.gap), wall.turn)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::{Config, Endpoint};
    use crate::model::Catalog;
    use crate::project::{Link, Project, Wall};
    use crate::protocol::SetId;
    use crate::wall::Fill;

    /// Four displays in a 2 × 2.
    fn wall(model: &str, turn: Turn, gap: Gap) -> Design {
        let model = Catalog::load(None).find(model).unwrap();
        let mut link = Link::new(Config::new(Endpoint::Demo, model));
        link.add_displays(SetId::LAST.up_to().take(4));
        let wall = Wall {
            gap,
            turn,
            ..Wall::default()
        };
        let shown = wall.key;
        let mut project = Project {
            links: vec![link],
            walls: vec![wall],
            ..Project::default()
        };
        project.first_wall_mut().fill(Fill::default());
        Design::new(project.into(), shown)
    }

    fn pieces(design: &Design) -> Vec<Rect> {
        let displays = design.wall().displays();
        displays
            .map(|(key, _)| of_batch(design, key, &[]))
            .collect()
    }

    #[test]
    fn every_model_and_turn_shows_the_quarter_where_it_hangs() {
        let quarters = [(0.0, 0.0), (0.5, 0.0), (0.0, 0.5), (0.5, 0.5)]
            .map(|(x, y)| Rect::from_min_size(pos2(x, y), Vec2::splat(0.5)));
        for model in ["multivision", "model-a", "sirius"] {
            for turn in [Turn::Landscape, Turn::Left, Turn::Right] {
                assert_eq!(pieces(&wall(model, turn, Gap::default())), quarters);
            }
        }
    }

    #[test]
    fn a_model_with_no_wall_commands_shows_the_whole_picture() {
        let design = wall("panoramic", Turn::Landscape, Gap::default());
        assert_eq!(pieces(&design), [WHOLE; 4]);
    }

    #[test]
    fn a_gap_hides_a_strip_along_the_panels_own_axis() {
        let strips = |turn| {
            let pieces = pieces(&wall("multivision", turn, Gap { x: 10, y: 0 }));
            let strip = pieces[3].min - pieces[0].max;
            [strip.x > 0.01, strip.y > 0.01]
        };
        assert_eq!(strips(Turn::Landscape), [true, false]);
        assert_eq!(strips(Turn::Left), [false, true]);
    }

    #[test]
    fn a_preview_shows_what_the_batch_gives_after_the_move() {
        for model in ["multivision", "sirius", "panoramic"] {
            let design = wall(model, Turn::Right, Gap { x: 3, y: 5 });
            let key = design.cells[&Cell::FIRST];
            let picture = design.wall().size.area();
            let moved = design.with(|wall| wall.place(key, Some(picture.last())));
            assert_eq!(
                if_moved(&design, key, picture.last(), picture),
                of_batch(&moved, key, &[])
            );
        }
    }
}
