//! The assertions that make a report into a test.

use cl_core::system::Expected;

use super::counterexample::Counterexample;
use super::proof::Proof;
use super::text::Text;
use super::verdict::{Report, Verdict};

impl Report {
    /// Panics with the whole report, unless it has [`passed`](Self::passed).
    #[track_caller]
    pub fn assert_passed(&self) {
        if !self.passed() {
            self.fail(self.expected);
        }
    }

    /// Panics with the whole report, unless the verdict is proved.
    #[track_caller]
    pub fn assert_proved(&self) -> &Proof {
        match &self.verdict {
            Verdict::Proved(proof) => proof,
            _ => self.fail(Expected::Proved),
        }
    }

    /// Panics with the whole report, unless the verdict is violated.
    #[track_caller]
    pub fn assert_violated(&self) -> &Counterexample {
        match &self.verdict {
            Verdict::Violated(counterexample) => counterexample,
            _ => self.fail(Expected::Violated),
        }
    }

    #[track_caller]
    fn fail(&self, expected: Expected) -> ! {
        panic!("{}", Text { report: self, expected })
    }
}
