//! One wall's pages: its state, drawing, displays, layouts and scenes.

use std::fmt::{self, Write as _};

use super::{Handover, Plain, class_of, open_table};
use crate::export::report::Chapter;
use crate::project::{Display, DisplayKey, Link, WallRef};
use crate::site::Condition;
use crate::text::count;
use crate::wall::Layout;

fn scenes(out: &mut String, wall: WallRef) -> fmt::Result {
    if wall.scenes.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Scenes</h2>")?;
    open_table(out, &[("Scene", 30), ("What it sets", 70)])?;
    for scene in &wall.scenes {
        writeln!(
            out,
            "<tr><td dir=\"auto\">{}</td><td>{}</td></tr>",
            Plain(&scene.name),
            Plain(scene.summary(wall))
        )?;
    }
    writeln!(out, "</table>")
}

impl Handover<'_> {
    pub(super) fn state(&self, out: &mut String, chapter: &Chapter) -> fmt::Result {
        let wall = chapter.wall;
        let Some(status) = &chapter.status else {
            return Ok(());
        };
        let class = class_of(status.severity);
        write!(
            out,
            "<p><span class=\"{class}\">{}</span>",
            Plain(&status.line)
        )?;
        if self.chapters.len() > 1 {
            self.differing(out, wall)?;
        }
        if wall.layouts.len() > 1 && chapter.live_layout() != Some(status.layout) {
            let name = Plain(&wall.layouts[status.layout].name);
            write!(out, " The remarks compare with &quot;{name}&quot;.")?;
        }
        writeln!(out, "</p>")?;
        for link in wall.links() {
            let unchecked = self.unchecked(wall, link).join(", ");
            let link = link.labelled_config().title();
            if !unchecked.is_empty() {
                let text = format!(
                    "The displays on {link} do not report {unchecked}, so those were not checked."
                );
                writeln!(out, "<p>{}</p>", Plain(text))?;
            }
        }
        Ok(())
    }

    /// A wall's status is silent about backups and neighbours, so this stands beside it.
    pub(super) fn differing(&self, out: &mut String, wall: WallRef) -> fmt::Result {
        match wall
            .displays()
            .filter(|(key, _)| self.differs(*key))
            .count()
        {
            0 => Ok(()),
            some => write!(
                out,
                " <span class=\"odd\">Values differ on {}.</span>",
                count(some, "display")
            ),
        }
    }

    /// A wall runs over several pages, so its headings name it where there is a choice.
    pub(super) fn heading(&self, out: &mut String, wall: WallRef, title: &str) -> fmt::Result {
        write!(out, "<h2>{title}")?;
        if self.chapters.len() > 1 {
            write!(out, " <bdi class=\"dim\">{}</bdi>", Plain(wall.label()))?;
        }
        writeln!(out, "</h2>")
    }

    /// The wall as it hangs, and its match.
    pub(super) fn grid(&self, out: &mut String, chapter: &Chapter) -> fmt::Result {
        let wall = chapter.wall;
        write!(
            out,
            "<p>{} (columns × rows), seen from the front. {}. Gaps {}, {}.",
            wall.size,
            wall.turn.label(),
            wall.gap.x,
            wall.gap.y
        )?;
        if !wall.power_delay.is_zero() {
            let seconds = wall.power_delay.as_secs_f64();
            write!(
                out,
                " Power delay: displays are switched {seconds}\u{A0}s apart."
            )?;
        }
        writeln!(out, "</p>")?;
        self.drawing(out, chapter, None)?;
        if wall.project.links.len() > 1 {
            writeln!(
                out,
                "<p class=\"dim\">The letter before an ID is the display's link.</p>"
            )?;
        }
        self.matching(out, wall)
    }

    pub(super) fn details(&self, out: &mut String, chapter: &Chapter) -> fmt::Result {
        let wall = chapter.wall;
        let chains: Vec<_> = wall.links().filter(|it| !it.displays.is_empty()).collect();
        if !chains.is_empty() {
            self.heading(out, wall, "Displays")?;
        }
        for link in &chains {
            self.displays(out, wall, link)?;
        }
        writeln!(out, "<h2>Layouts</h2>\n<div class=\"layouts\">")?;
        for layout in &wall.layouts {
            self.layout(out, chapter, layout)?;
        }
        writeln!(out, "</div>")?;
        scenes(out, wall)?;
        self.values(out, wall, &chains)
    }

    /// What became of reading it, and the class that colours that.
    pub(super) fn reading(&self, key: DisplayKey, display: &Display) -> (&'static str, String) {
        let word = self.outcome_word(key);
        match self.outcome(key) {
            _ if display.out_of_service => ("out", Condition::OutOfService.word().into()),
            _ if self.differs(key) => ("odd", format!("{word}, differs")),
            Some(outcome) if outcome.is_good() => ("good", word.into()),
            Some(_) => ("bad", word.into()),
            None => ("dim", word.into()),
        }
    }

    fn displays(&self, out: &mut String, wall: WallRef, link: &Link) -> fmt::Result {
        self.link_heading(out, link)?;
        open_table(
            out,
            &[
                ("ID", 6),
                ("Name", 24),
                ("Serial number", 20),
                ("Place", 18),
                ("Backup", 18),
                ("Reading now", 14),
            ],
        )?;
        for display in link.displays.iter().filter(|it| wall.holds(it)) {
            let key = link.key_of(display.id);
            let place = display
                .cell
                .map_or("not placed".into(), |cell| cell.to_string());
            let gap = display
                .gap
                .map(|gap| format!("<br>gaps {}, {}", gap.x, gap.y))
                .unwrap_or_default();
            let backup = display
                .backup
                .as_ref()
                .map_or("none".into(), |backup| backup.date());
            let (class, word) = self.reading(key, display);
            // A body of its own keeps a display and its remarks on one page.
            write!(out, "<tbody class=\"display\"><tr><td>{}</td>", display.id)?;
            write!(
                out,
                "<td dir=\"auto\">{}</td><td>{}</td><td>{place}{gap}</td><td>{backup}</td>",
                Plain(&display.name),
                Plain(&display.serial)
            )?;
            write!(out, "<td class=\"{class}\">{word}</td></tr>")?;
            let remarks = self.remarks(key).join(" ");
            if !remarks.is_empty() {
                write!(
                    out,
                    "<tr><td></td><td colspan=\"5\" class=\"remarks\">{}</td></tr>",
                    Plain(remarks)
                )?;
            }
            writeln!(out, "</tbody>")?;
        }
        writeln!(out, "</table>")
    }

    fn layout(&self, out: &mut String, chapter: &Chapter, layout: &Layout) -> fmt::Result {
        let wall = chapter.wall;
        let live = chapter.live_layout().map(|at| &wall.layouts[at]);
        let mark = if live == Some(layout) {
            " <span class=\"dim\">(live)</span>"
        } else {
            ""
        };
        writeln!(
            out,
            "<section>\n<h3><bdi>{}</bdi>{mark}</h3>",
            Plain(&layout.name)
        )?;
        self.drawing(out, chapter, Some(layout))?;
        let mut covered = 0;
        for zone in &layout.zones {
            let area = zone.area_in(wall.size);
            covered += area.size.count();
            let input = zone
                .input
                .as_ref()
                .map(|input| format!(", on input {}", Plain(wall.project.input_label(input))));
            writeln!(
                out,
                "<p>One {} picture from {}{}.</p>",
                area.size,
                area.first,
                input.unwrap_or_default()
            )?;
        }
        if covered < wall.size.count() {
            let which = if covered > 0 { " outside a frame" } else { "" };
            writeln!(
                out,
                "<p>Each display{which} shows a picture of its own.</p>"
            )?;
        }
        writeln!(out, "</section>")
    }
}
