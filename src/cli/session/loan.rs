//! Borrowing a command's lines from the window or the `run` that has them.

use crate::cli::output::warn;
use crate::link::Endpoint;
use crate::share::{self, Member};
use crate::{interrupt, store};

/// Dropping it gives the lines back.
#[derive(Default)]
pub(super) struct Loan {
    member: Option<Member>,
    lines: Vec<Endpoint>,
}

impl Loan {
    /// Waits until these lines may be opened too. Returns false if a signal came first.
    pub(super) fn extend<'a>(&mut self, endpoints: impl IntoIterator<Item = &'a Endpoint>) -> bool {
        let is_new = |it: &&Endpoint| it.is_line() && !self.lines.contains(it);
        let new: Vec<Endpoint> = endpoints.into_iter().filter(is_new).cloned().collect();
        let is_given_up = || interrupt::caught().is_some();
        if let Some(data) = store::data_folder() {
            let folder = share::folder_in(&data);
            share::borrow(
                &mut self.member,
                &folder,
                (&self.lines, &new),
                is_given_up,
                |line, wait| {
                    warn(wait.explain(line));
                },
            );
        }
        self.lines.extend(new);
        !is_given_up()
    }
}
