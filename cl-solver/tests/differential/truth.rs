//! What the interpreter knows of a check, and whether a verdict agrees with it.

use std::cell::LazyCell;

use cl_solver::{Counterexample, Verdict};
use cl_testkit::naive::{Behaviour, Choices, Family, Model, Outcome, Run, Survey};
use cl_testkit::read_pattern;
use cl_testkit::spec::Check;

use crate::case::{Case, Translation};

pub struct Truth<'a> {
    case: &'a Case,
    check: &'a Check,
    choices: &'a Choices<'a>,
    /// The instances by size, up to the first that is wrong.
    pub survey: Survey<'a>,
    pub outcome: Outcome,
    /// The size of that instance, with its ranged constants.
    pub bug: Option<usize>,
}

impl<'a> Truth<'a> {
    pub fn new(case: &'a Case, number: usize, choices: &'a Choices<'a>) -> Self {
        let (check, mut outcome) = (&case.spec.checks[number], Outcome::Vacuous);
        let survey =
            Survey::until(&choices.models, case.is_ordered(number), case.limits(), |one| {
                outcome = outcome.max(one.outcome(&check.property));
                outcome == Outcome::Violated
            });
        let bug =
            survey.explored.last().filter(|_| outcome == Outcome::Violated).map(|one| one.size());
        Self { case, check, choices, survey, outcome, bug }
    }

    pub fn rules_out_a_proof(&self) -> bool {
        self.bug.is_some() || self.choices.out_of_range.is_some()
    }

    /// Whether there is a bug that the verifier meets before any choice that leaves a range.
    pub fn must_be_found(&self) -> bool {
        self.bug.is_some_and(|size| self.choices.out_of_range.is_none_or(|sum| size < sum))
    }

    /// A verifier that was cut short need not have found the bug, nor the smallest.
    pub fn judge(&self, verdict: &Verdict, is_cut_short: bool) -> Result<(), String> {
        let must_find = self.must_be_found() && !is_cut_short;
        match (verdict, self.bug, self.choices.out_of_range) {
            (Verdict::Violated(bug), ..) => self.judge_bug(bug, must_find),
            (Verdict::Unknown(_), ..) if !must_find => Ok(()),
            (_, Some(size), _) => Err(format!("there is a bug of size {size}")),
            (_, _, Some(sum)) => Err(format!("a choice whose sum is {sum} leaves a range")),
            (Verdict::Proved(proof), ..) => self.judge_lemmas(proof.lemmas()),
            (Verdict::Unknown(_), ..) => Ok(()),
        }
    }

    /// Holds the lemmas, as they are printed, against the markings that the interpreter reaches. A
    /// false lemma shows here even where the check is true for another reason.
    fn judge_lemmas(&self, lemmas: &[String]) -> Result<(), String> {
        // A lemma may speak of order though the spec does not, and the survey then renumbers.
        let in_order =
            LazyCell::new(|| Survey::new(&self.choices.models, true, self.case.limits()));
        let is_ordered = self.case.spec.uses_order(&self.check.property);
        for text in lemmas {
            let lemma = read_pattern(text).ok_or_else(|| format!("`{text}` is no pattern"))?;
            let needs_order = !is_ordered && self.case.spec.uses_order(&lemma);
            let survey = if needs_order { &*in_order } else { &self.survey };
            if let Some(one) =
                survey.explored.iter().find(|one| one.outcome(&lemma) == Outcome::Violated)
            {
                let Behaviour { instance, model, .. } = &one.behaviour;
                return Err(format!(
                    "`{text}` is reached in {instance:?} with {:?}",
                    model.constants
                ));
            }
        }
        Ok(())
    }

    fn judge_bug(&self, bug: &Counterexample, must_find: bool) -> Result<(), String> {
        let model = &self.model_of(bug)?;
        let translation = Translation { model, system: bug.instance().system() };
        let instance = translation.instance(bug.instance());
        let (size, right_below) = (instance.size() + model.weight(), self.survey.complete_below);
        if size < right_below {
            return Err(format!("there is no bug below size {right_below}"));
        }
        if let Some(known) = self.bug
            && if bug.is_smallest() { known < size } else { must_find }
        {
            return Err(format!("the least size of a bug is at most {known}"));
        }
        let is_ordered = self.case.spec.uses_order(&self.check.property);
        let family = Family::of(model, instance.size().min(self.case.largest), is_ordered);
        if family
            .by_size
            .get(instance.size())
            .is_some_and(|all| !all.contains(&instance.form(is_ordered)))
        {
            return Err("the sentence does not derive this instance".into());
        }
        self.replay(bug, &Behaviour::new(model, instance), translation)
    }

    /// The choice of constants that a counterexample names.
    fn model_of(&self, bug: &Counterexample) -> Result<Model<'a>, String> {
        let (names, values): (Vec<String>, Vec<i64>) = bug.constants().iter().cloned().unzip();
        if !self.check.ranged.iter().map(|range| format!("K{}", range.constant)).eq(names) {
            return Err(format!("the ranged constants are not those of {:?}", bug.constants()));
        }
        Model::of_choice(&self.case.spec, self.check, &values)
            .ok_or_else(|| format!("{:?} is no choice, or leaves a range", bug.constants()))
    }

    fn replay(
        &self,
        bug: &Counterexample,
        behaviour: &Behaviour<'_>,
        translation: Translation<'_>,
    ) -> Result<(), String> {
        let (property, instance) = (&self.check.property, bug.instance());
        let run = Run {
            start: translation.marking(instance, bug.local_start()),
            steps: bug.local_steps().iter().map(|step| translation.step(instance, step)).collect(),
            loop_from: bug.loop_from(),
        };
        behaviour.judge(property, &run)?;
        // A lasso need not be a shortest one.
        if !property.is_liveness()
            && let Some(layers) = behaviour.layers(vec![run.start], self.case.markings)
            && behaviour.distance(property, &layers) != Some(run.steps.len())
        {
            return Err("there is a shorter trace from this start".into());
        }
        Ok(())
    }
}

#[test]
fn a_lemma_is_judged_in_the_order_that_is_written() {
    // This is a line, so each interaction between neighbours points one way.
    let mut case = Case::hard(1);
    case.largest = 4;
    let choices = case.choices(0);
    let truth = Truth::new(&case, 0, &choices);
    let holds = |lemma: &str| truth.judge_lemmas(&[lemma.into()]).is_ok();
    for link in ["I0", "I1"] {
        assert_ne!(
            holds(&format!("{link}(a, b) if a < b")),
            holds(&format!("{link}(a, b) if a > b"))
        );
    }
    assert!(holds("C0(_) if count(C0) < 2") && !holds("if count(C0) == 3") && !holds("C0(a) if"));
}
