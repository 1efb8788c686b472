//! Judges a trace or a lasso that is claimed to violate a property.

use super::behaviour::{Behaviour, Marking, Step};
use super::fairness::{Duties, neglected};
use super::pattern::Matcher;
use crate::spec::{Filter, Property};

/// A trace, or a trace and then a loop.
#[derive(Clone, Debug)]
pub struct Run {
    /// The marking before the first step.
    pub start: Marking,
    /// The steps of the trace, and then those of the loop.
    pub steps: Vec<Step>,
    /// For liveness, the position of the loop's first step, or the number of steps for a rest.
    pub loop_from: Option<usize>,
}

impl Behaviour<'_> {
    /// Says why the run is no violation of the property, unless it is one.
    pub fn judge(&self, property: &Property, run: &Run) -> Result<(), String> {
        let markings = self.follow(run)?;
        let end = &markings[run.steps.len()];
        let from = match (run.loop_from, property.is_liveness()) {
            (None, false) if self.is_bad(property, end) => return Ok(()),
            (None, false) => return Err(format!("{end:?} is not bad")),
            (Some(from), true) if markings.get(from) == Some(end) => from,
            (Some(_), true) => return Err("the loop does not close".into()),
            _ => return Err("a run has a loop just if its property is one of liveness".into()),
        };
        let owed: Vec<Duties> =
            markings[from..].iter().map(|m| self.owed(&self.steps(m))).collect();
        let done = run.steps[from..].iter().flat_map(|step| self.done_by(step)).collect();
        if let Some(duty) = neglected(&Vec::from_iter(&owed), &done) {
            return Err(format!("the loop is unfair, because it neglects {duty:?}"));
        }
        let stays = match property {
            Property::Forever(pattern, condition) => {
                let matcher = Matcher::new(self, pattern, condition);
                matcher.placements(end).iter().any(|placement| {
                    markings[from..].iter().all(|m| matcher.placements(m).contains(placement))
                })
            }
            Property::Starvation { of, until } => self.somebody_starves(of, until, &markings, from),
            _ => unreachable!("the property is one of liveness"),
        };
        if stays { Ok(()) } else { Err("nobody stays as the property says".into()) }
    }

    /// The start, and the marking after each step.
    fn follow(&self, run: &Run) -> Result<Vec<Marking>, String> {
        let mut components = self.instance.components.iter().zip(&run.start);
        if !components.all(|(component, local)| component.1.contains(local)) {
            return Err("the start is not allowed".into());
        }
        let mut markings = vec![run.start.clone()];
        for (before, step) in run.steps.iter().enumerate() {
            if !self.steps(&markings[before]).contains(step) {
                return Err(format!("{step:?} is not enabled in {:?}", markings[before]));
            }
            markings.push(step.after(&markings[before]));
        }
        Ok(markings)
    }

    fn somebody_starves(&self, of: &Filter, until: &Filter, run: &[Marking], from: usize) -> bool {
        self.instance.of_type(of.ty).into_iter().any(|c| {
            let meets = |filter, marking: &Marking| self.model.satisfies(filter, marking[c]);
            // After a marking of the loop comes the whole loop again.
            let is_served = |time: usize| run[time.min(from)..].iter().any(|m| meets(until, m));
            (0..run.len()).any(|time| meets(of, &run[time]) && !is_served(time))
        })
    }
}
