//! Decides a check on a system with fewer local states, and takes the verdict back to the spec as
//! it is written, where the lemmas are checked and the trace is replayed again.

use cl_core::instance::{LocalMarking, LocalPlace, Step};
use cl_core::lower::Reduction;
use cl_core::system::LocalSet;
use rustc_hash::FxHashMap;

use super::family::{self, Wanted};
use super::schedule::Decision;
use super::tables::Grammars;
use crate::budget::{Budget, Exhausted, Phase};
use crate::cross_check::check_lemmas;
use crate::explicit::replay_counterexample;
use crate::options::Task;
use crate::report::{Counterexample, Disagreement, Invariant, Proof, Reason, Unknown, Verdict};

/// A loop is repeated until the dead values are back where they were, but to no more steps than this.
const MOST_STEPS: usize = 1_000_000;
/// What the analysis needs for each move of a type.
const BYTES_A_MOVE: usize = 32;

/// Calls [`family::decide`] on the reduced system, or on the written one if nothing can be cleared.
pub(super) fn decide(
    grammars: &Grammars,
    task: &Task,
    wanted: Wanted,
    budget: &Budget,
) -> Result<Decision, Disagreement> {
    let as_written = || family::decide(grammars, task, wanted, budget);
    let Some(reduction) = reduce(grammars, task, budget) else { return as_written() };
    let (system, sentence) = (reduction.system.clone(), reduction.sentence.clone());
    let reduced = Task { system, sentence, ..task.clone() };
    let Ok(reduced_grammars) = Grammars::new(&reduced, budget) else { return as_written() };
    let mut decision = family::decide(&reduced_grammars, &reduced, wanted, budget)?;
    let lifting = Lifting { reduction: &reduction, grammars, task, budget };
    let verdict = match decision.verdict {
        Verdict::Proved(proof) => lifting.proof(proof),
        Verdict::Violated(bug) => Ok(lifting.counterexample(bug).map(Verdict::Violated)),
        unknown => Ok(Some(unknown)),
    };
    decision.verdict = match verdict {
        Ok(Some(verdict)) => verdict,
        // The verdict has no written form that passes, so it is not used.
        Ok(None) => return as_written(),
        Err(spent) => Verdict::Unknown(Unknown::new(Reason::Budget(spent))),
    };
    Ok(decision)
}

fn reduce(grammars: &Grammars, task: &Task, budget: &Budget) -> Option<Reduction> {
    let mut meter = budget.meter(Phase::NormalForm, "moves");
    let types = task.system.component_types().iter();
    meter.fits(types.map(|ty| BYTES_A_MOVE * ty.behaviour.all_moves().len()).sum()).ok()?;
    let tick = &mut |work| meter.tick(work).is_ok();
    Reduction::new(&grammars.plain, &task.sentence, &task.property, tick)
}

/// Lifts a verdict of the reduced system to the written one. `None` means that it does not pass there.
struct Lifting<'a> {
    reduction: &'a Reduction,
    grammars: &'a Grammars,
    task: &'a Task,
    budget: &'a Budget,
}

impl Lifting<'_> {
    fn proof(&self, mut proof: Proof) -> Result<Option<Verdict>, Exhausted> {
        let Self { reduction, grammars, task, budget } = *self;
        proof.invariants = proof.invariants.into_iter().map(|each| self.invariant(each)).collect();
        // The provers for numbers read the written expressions, and never see a cleared value.
        if proof.methods.iter().any(|&method| method != "fairness") {
            return Ok(Some(Verdict::Proved(proof)));
        } else if !proof.argument.is_empty() {
            let names = reduction.cleared_names().join(", ");
            proof
                .argument
                .push(format!("The argument leaves out {names} where the value cannot matter."));
        }
        let text = String::from_iter(proof.lemmas.iter().flat_map(|lemma| [lemma, ";\n"]));
        let Ok(lemmas) = task.system.read_patterns(&text, task.reader) else { return Ok(None) };
        let mut meter = budget.meter(Phase::CrossCheck, "lemmas");
        let locals: usize = reduction.reachable().iter().map(LocalSet::len).sum();
        proof.lemmas.clear();
        for lemma in lemmas {
            meter.tick(10 * locals)?;
            let lemma = reduction.written_pattern(lemma);
            proof.lemmas.push(task.system.pattern_text(&lemma, reduction.reachable()));
        }
        proof.excluded = proof.excluded.into_iter().map(|p| reduction.written_pattern(p)).collect();
        let ordered = || grammars.ordered(task, budget).ok().flatten();
        let Proof { lemmas, excluded, .. } = &proof;
        let fault = check_lemmas(&grammars.plain, ordered, lemmas, excluded, task.reader, budget)?;
        // Lemmas about the hidden flag cannot be read back in the user's spec, so none is shown.
        let flag = task.starvation.as_ref().and_then(|starving| starving.flagged.name());
        if flag.is_some_and(|flag| proof.lemmas.iter().any(|lemma| lemma.contains(flag))) {
            proof.lemmas.clear();
        }
        Ok(fault.is_none().then_some(Verdict::Proved(proof)))
    }

    /// A written local state counts as much as its cleared form.
    fn invariant(&self, invariant: Invariant) -> Invariant {
        let (reduction, reduced) = (self.reduction, invariant.instance());
        let weights = FxHashMap::from_iter(invariant.local_places().iter().copied());
        let mut places: Vec<(LocalPlace, usize)> = Vec::new();
        for (component, each) in reduced.components().iter().enumerate() {
            places.extend(reduction.reachable()[each.ty.index()].iter().filter_map(|local| {
                let cleared = LocalPlace { component, local: reduction.clear(each.ty, local) };
                Some((LocalPlace { component, local }, *weights.get(&cleared)?))
            }));
        }
        let written = reduction.written_instance(reduced).and_then(|instance| {
            Some((reduction.written_start(&instance, invariant.local_start())?, instance))
        });
        let (start, instance) =
            written.unwrap_or_else(|| (invariant.local_start().to_vec(), reduced.clone()));
        let (family, everywhere) = (invariant.family(), invariant.holds_everywhere());
        Invariant::new(family, instance, start, places, reduction.reachable().to_vec(), everywhere)
    }

    fn counterexample(&self, bug: Counterexample) -> Option<Counterexample> {
        let instance = self.reduction.written_instance(bug.instance())?;
        let start = self.reduction.written_start(&instance, bug.local_start())?;
        let (mut marking, mut steps) = (start.clone(), Vec::new());
        let follow = |reduced: &[Step], marking: &mut LocalMarking, steps: &mut Vec<Step>| {
            for step in reduced {
                let step = self.reduction.written_step(&instance, marking, step)?;
                step.apply(marking);
                steps.push(step);
            }
            (steps.len() <= MOST_STEPS.max(reduced.len())).then_some(steps.len())
        };
        let (trace, cycle) = bug.local_steps().split_at(bug.loop_from.unwrap_or(bug.steps.len()));
        follow(trace, &mut marking, &mut steps)?;
        // The marking at the start of each round of the loop, with the number of steps up to there.
        let mut rounds: FxHashMap<LocalMarking, usize> = FxHashMap::default();
        while bug.loop_from.is_some() && !rounds.contains_key(&marking) {
            rounds.insert(marking.clone(), steps.len());
            follow(cycle, &mut marking, &mut steps)?;
        }
        let loop_from = rounds.get(&marking).copied();
        let Counterexample { witness, smallest, constants, .. } = bug;
        let written = Counterexample::new(instance, start, steps, witness);
        let written = Counterexample { smallest, loop_from, constants, ..written };
        replay_counterexample(&written, &self.task.property).is_ok().then_some(written)
    }
}
