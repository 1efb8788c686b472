//! Cuts the writing of a formula short, since one can be far larger than its grammar.

use std::fmt;

/// Steps between two questions to the watcher.
const ASK_EVERY: usize = 1 << 10;

/// Is told the steps taken and the bytes held so far, and says whether to go on.
pub type Watcher = Box<dyn FnMut(usize, usize) -> bool + Send>;

/// Once it has stopped, the formulas of its logic mean nothing, and none may be read.
#[derive(Default)]
pub(super) struct Watch {
    watcher: Option<Watcher>,
    steps: usize,
    pub stopped: bool,
}

impl Watch {
    pub fn new(watcher: Watcher) -> Self {
        Self { watcher: Some(watcher), ..Self::default() }
    }

    pub fn step(&mut self, bytes: usize) {
        if self.steps.is_multiple_of(ASK_EVERY) && !self.stopped {
            self.stopped = self.watcher.as_mut().is_some_and(|go_on| !go_on(self.steps, bytes));
        }
        self.steps += 1;
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("stopped", &self.stopped).finish_non_exhaustive()
    }
}
