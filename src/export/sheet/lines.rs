//! The three kinds of line in a control sheet. All text passes here, and loses its control characters.

use std::io::{self, Write};

use super::reply;
use crate::export::Spelling;
use crate::project::Link;
use crate::protocol::Frame;

pub(super) struct Lines<'a> {
    out: &'a mut dyn Write,
    spelling: Spelling,
    has_several_links: bool,
}

/// A line break in a name would make a command of the rest, and an escape would reach the terminal.
pub(super) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl<'a> Lines<'a> {
    pub(super) fn new(out: &'a mut dyn Write, spelling: Spelling, has_several_links: bool) -> Self {
        Self {
            out,
            spelling,
            has_several_links,
        }
    }

    pub(super) fn remark(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "# {}", one_line(text))
    }

    pub(super) fn heading(&mut self, title: &str) -> io::Result<()> {
        writeln!(self.out, "\n## {}", one_line(title))
    }

    /// Says which link the commands that follow are for, where there is a choice.
    pub(super) fn name_link(&mut self, link: &Link) -> io::Result<()> {
        if self.has_several_links {
            self.remark(&format!("On {}:", link.labelled_config().title()))?;
        }
        Ok(())
    }

    pub(super) fn command(&mut self, link: &Link, frame: Frame) -> io::Result<()> {
        let config = &link.config;
        writeln!(
            self.out,
            "{}  # {} · reply: {}",
            self.spelling.spell(frame, config),
            one_line(&config.model.describe_request(frame)),
            reply::expected(frame, config, self.spelling)
        )
    }
}
