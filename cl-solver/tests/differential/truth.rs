//! What the interpreter knows of a check, and whether a verdict agrees with it.

use cl_solver::{Counterexample, Verdict};
use cl_testkit::naive::{Behaviour, Family, Marking, Model};
use cl_testkit::spec::Property;

use crate::case::{Case, Translation};

pub struct Truth<'a> {
    case: &'a Case,
    check: usize,
    model: &'a Model<'a>,
    family: Family,
    /// The instances that are right, each with the markings that it reaches.
    pub right: Vec<(Behaviour<'a>, Vec<Marking>)>,
    /// Every instance with fewer components is among those.
    right_below: usize,
    /// Whether an instance of just that size is wrong.
    pub has_bug: bool,
}

impl<'a> Truth<'a> {
    /// Searches the instances by size, up to the first that is wrong or has too many markings.
    pub fn new(case: &'a Case, check: usize, model: &'a Model<'a>) -> Self {
        Self::of_family(case, check, model, case.family(check))
    }

    /// The same with the components numbered as they are written, which they are not if the spec
    /// never speaks of order.
    pub fn in_order(&self) -> Self {
        Self::of_family(
            self.case,
            self.check,
            self.model,
            Family::of(self.model, self.case.largest, true),
        )
    }

    fn of_family(case: &'a Case, check: usize, model: &'a Model<'a>, family: Family) -> Self {
        let property = &case.spec.checks[check].property;
        let (mut right, mut right_below, mut has_bug) = (Vec::new(), family.by_size.len(), false);
        let mut left = 5 * case.markings;
        for instance in family.by_size.iter().flatten() {
            let behaviour = Behaviour::new(model, instance.clone());
            let layers = behaviour.reachable(case.markings.min(left));
            has_bug = layers.as_ref().is_some_and(|l| behaviour.distance(property, l).is_some());
            let Some(markings) = layers.filter(|_| !has_bug).map(|layers| layers.concat()) else {
                right_below = instance.size();
                break;
            };
            left -= markings.len();
            right.push((behaviour, markings));
        }
        Self { case, check, model, family, right, right_below, has_bug }
    }

    /// A verifier that was cut short need not have found the bug, nor the smallest.
    pub fn judge(&self, verdict: &Verdict, is_cut_short: bool) -> Result<(), String> {
        let must_find = self.has_bug && !is_cut_short;
        let least = self.right_below;
        let Verdict::Violated(bug) = verdict else {
            let is_wrong = must_find || (self.has_bug && matches!(verdict, Verdict::Proved(_)));
            return if is_wrong { Err(format!("there is a bug of size {least}")) } else { Ok(()) };
        };
        let translation = Translation { model: self.model, system: bug.instance().system() };
        let instance = translation.instance(bug.instance());
        let size = instance.size();
        let form = || instance.form(self.case.is_ordered(self.check));
        if size < least {
            return Err(format!("there is no bug below size {least}"));
        } else if (self.has_bug && size > least && bug.is_smallest())
            || (must_find && !bug.is_smallest())
        {
            return Err(format!("the least size of a bug is {least}"));
        } else if self.family.by_size.get(size).is_some_and(|all| !all.contains(&form())) {
            return Err("the sentence does not derive this instance".into());
        }
        self.replay(bug, &Behaviour::new(self.model, instance), translation)
    }

    fn replay(
        &self,
        bug: &Counterexample,
        behaviour: &Behaviour<'_>,
        translation: Translation<'_>,
    ) -> Result<(), String> {
        let property: &Property = &self.case.spec.checks[self.check].property;
        let start = translation.marking(bug.instance(), bug.local_start());
        let mut components = behaviour.instance.components.iter().zip(&start);
        if !components.all(|(component, local)| component.1.contains(local)) {
            return Err("the start is not allowed".into());
        }
        let mut marking = start.clone();
        for step in bug.local_steps() {
            let step = translation.step(bug.instance(), step);
            if !behaviour.steps(&marking).contains(&step) {
                return Err(format!("{step:?} is not enabled in {marking:?}"));
            }
            marking = step.after(&marking);
        }
        if !behaviour.is_bad(property, &marking) {
            return Err(format!("{marking:?} is not bad"));
        }
        let layers = behaviour.layers(vec![start], self.case.markings);
        if layers.is_some_and(|l| behaviour.distance(property, &l) != Some(bug.steps().len())) {
            return Err("there is a shorter trace from this start".into());
        }
        Ok(())
    }
}
