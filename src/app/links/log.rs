//! The traffic log, bounded in memory.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::bus::Traffic;
use crate::export::bug_report::{traffic_line, traffic_log};
use crate::project::{Link, Project};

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
        traffic_line(self.time, &self.link, &self.traffic)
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

    /// Where the next line will be.
    pub(in crate::app) fn mark(&self) -> usize {
        self.gone + self.lines.len()
    }

    /// One link's lines from `mark` on, whatever the filter.
    pub(in crate::app) fn lines_since(&self, mark: usize, link: &str) -> Vec<String> {
        let lines = self.lines.iter().skip(mark.saturating_sub(self.gone));
        lines
            .filter(|line| *line.link == *link)
            .map(LogLine::text)
            .collect()
    }

    /// The lines that pass the filter, under a head that says where they come from.
    pub(crate) fn file(&self, project: &Project) -> String {
        let links: Vec<_> = project.links.iter().map(Link::labelled_config).collect();
        traffic_log(
            &links,
            (0..self.shown()).map(|at| self.line(at).text()).collect(),
        )
    }

    /// The lines that pass the filter.
    pub(crate) fn text(&self) -> String {
        (0..self.shown())
            .map(|at| self.line(at).text() + "\n")
            .collect()
    }
}
