//! A random run: its instance, every step, and how it ends.

use std::fmt;

use super::page::{Page, count};
use super::{bug, instance};
use crate::budget::Resource;
use crate::report::simulation::{Ending, Simulation};

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut page, run) = (Page::new(String::new()), &self.run);
        page.paragraph(1, &format!("instance of {}:", count(run.instance.size(), "component")));
        instance::write(&mut page, &run.instance, run.local_start());
        if !run.local_steps().is_empty() {
            bug::trace(&mut page, run, usize::MAX);
        }
        let (outcome, diagnosis) = match &self.ending {
            Ending::Violation(why) => ("the run violates the check", Some(why)),
            Ending::Deadlock(why) => {
                ("the run ends in a deadlock, which this check allows", Some(why))
            }
            Ending::Finished => ("the run ends, with every component in a final state", None),
            Ending::Stopped => ("the run could go on, and has not violated the check", None),
            Ending::StoppedWithoutLoop => (
                "the run could go on, and has neither come to rest nor closed a fair loop that violates the check",
                None,
            ),
            Ending::CutShort(Resource::Memory) => {
                ("the run stops, since its memory is used up", None)
            }
            Ending::CutShort(_) => ("the run stops, since its time is up", None),
        };
        match diagnosis {
            Some(diagnosis) => bug::diagnosis(&mut page, diagnosis),
            None => {
                page.paragraph(1, "last marking:");
                page.table(2, &instance::marking_rows(&run.instance, &run.local_end()));
            }
        }
        page.paragraph(1, outcome);
        f.write_str(&page.finish())
    }
}
