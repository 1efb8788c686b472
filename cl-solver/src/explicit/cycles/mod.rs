//! The search for a fair cycle on which the same components match a pattern throughout.
//!
//! It starts from the markings that contain the pattern at all, and narrows them by three steps:
//!
//! 1. Split a region into its strongly connected components (SCCs), since a cycle lies within one.
//! 2. Judge an SCC as for a Streett condition. If it neglects a component that always owns a due
//!    step, so does every cycle in it. If it enables a `fair` move and never takes it, a fair cycle
//!    must avoid the markings that enable the move, so what is left goes back to step 1.
//! 3. In a fair SCC, *pin* the pattern's next variable to each component in turn, keep the markings
//!    in which that one fits, and go back to step 1.
//!
//! A fair SCC with every variable pinned has a cycle that violates the check. Pinning comes last
//! because it multiplies the work, and in a design that makes progress no fair SCC is left by then.
//! No edge is stored: the successors of a marking are made again whenever they are needed.

mod fairness;
mod lasso;
mod pins;
mod region;
mod scc;

use cl_core::instance::Witness;
use cl_core::system::Pattern;

use self::fairness::{Fairness, judge};
pub(super) use self::lasso::close_loop;
pub(super) use self::region::Region;
pub(super) use self::scc::for_each_scc;
use crate::budget::Exhausted;

#[derive(Debug)]
enum Task {
    Split,
    /// Judge these SCCs of the region, from the last. Each is a list of its markings.
    Judge(Vec<Vec<u32>>),
    /// Pin the next variable to each component from this one on.
    Pin(usize),
}

/// What is left to do, as a stack.
#[derive(Debug, Default)]
pub(super) struct Cycles {
    tasks: Vec<(Region, Task)>,
}

impl Cycles {
    /// Begins with markings that contain the pattern.
    pub fn start(&mut self, region: Region) {
        self.tasks.push((region, Task::Split));
    }

    pub fn is_done(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Does one task, which reads each step of one region at most twice. Returns a fair SCC in all of
    /// whose markings the pattern lies as the witness says, once it has found one.
    pub fn step(&mut self, pattern: &Pattern) -> Result<Option<(Region, Witness)>, Exhausted> {
        let Some((mut region, task)) = self.tasks.pop() else { return Ok(None) };
        match task {
            Task::Split => {
                let sccs = region.cyclic_sccs()?;
                self.tasks.push((region, Task::Judge(sccs)));
            }
            Task::Judge(mut sccs) => {
                let Some(members) = sccs.pop() else { return Ok(None) };
                let scc = region.part(&members)?;
                if !sccs.is_empty() {
                    self.tasks.push((region, Task::Judge(sccs)));
                } else {
                    // Its memory is freed before the last SCC is judged.
                    drop(region);
                }
                match judge(&scc)? {
                    Fairness::Unfair => {}
                    Fairness::OnlyWithin(members) => self.start(scc.part(&members)?),
                    Fairness::Fair if scc.pinned.len() < pattern.variables.len() => {
                        let first = pins::first_candidate(pattern, &scc.pinned);
                        self.tasks.push((scc, Task::Pin(first)));
                    }
                    Fairness::Fair => {
                        let witness = pins::witness(&scc.net.instance, pattern, &scc.pinned);
                        return Ok(Some((scc, witness.expect("the pins were checked"))));
                    }
                }
            }
            Task::Pin(component) if component < region.net.instance.size() => {
                let pinned = pins::pin(&region, pattern, component)?;
                self.tasks.push((region, Task::Pin(component + 1)));
                self.tasks.extend(pinned.map(|pinned| (pinned, Task::Split)));
            }
            Task::Pin(_) => {}
        }
        Ok(None)
    }
}
