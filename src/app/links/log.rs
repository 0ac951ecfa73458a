//! The traffic log, bounded in memory.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::bus::Traffic;
use crate::protocol::hex;

#[derive(Clone)]
pub(crate) struct LogLine {
    pub(crate) time: jiff::civil::Time,
    pub(crate) link: Arc<str>,
    pub(crate) traffic: Traffic,
}

impl LogLine {
    pub(crate) fn clock(&self) -> String {
        format!("{:.3}", self.time)
    }

    fn text(&self) -> String {
        let Self { link, traffic, .. } = self;
        format!(
            "{} {link} {:4} {:17}  {}",
            self.clock(),
            traffic.direction().label(),
            hex::format(&traffic.bytes),
            traffic.meaning()
        )
    }
}

#[derive(Default)]
pub(crate) struct Log {
    pub(crate) filter: String,
    lines: VecDeque<LogLine>,
    /// How many lines have been pushed out.
    gone: usize,
    /// The lines that pass the filter, numbered from the first line ever.
    shown: VecDeque<usize>,
}

impl Log {
    /// Enough for a verified Apply of 400 displays.
    pub(crate) const MOST_LINES: usize = 10_000;

    fn passes(&self, line: &LogLine) -> bool {
        self.filter.trim().is_empty()
            || line
                .text()
                .to_lowercase()
                .contains(&self.filter.trim().to_lowercase())
    }

    pub(crate) fn push(&mut self, line: LogLine) {
        if self.lines.len() == Self::MOST_LINES {
            self.lines.pop_front();
            self.shown.pop_front_if(|first| *first == self.gone);
            self.gone += 1;
        }
        if self.passes(&line) {
            self.shown.push_back(self.gone + self.lines.len());
        }
        self.lines.push_back(line);
    }

    pub(in crate::app) fn set_filter(&mut self, filter: String) {
        self.filter = filter;
        self.shown = self
            .lines
            .iter()
            .enumerate()
            .filter(|(_, line)| self.passes(line))
            .map(|(at, _)| self.gone + at)
            .collect();
    }

    pub(in crate::app) fn clear(&mut self) {
        *self = Self {
            filter: std::mem::take(&mut self.filter),
            ..Self::default()
        };
    }

    pub(crate) fn shown(&self) -> usize {
        self.shown.len()
    }

    pub(crate) fn line(&self, shown_at: usize) -> &LogLine {
        &self.lines[self.shown[shown_at] - self.gone]
    }

    /// The lines that pass the filter.
    pub(crate) fn text(&self) -> String {
        (0..self.shown())
            .map(|at| self.line(at).text() + "\n")
            .collect()
    }
}
