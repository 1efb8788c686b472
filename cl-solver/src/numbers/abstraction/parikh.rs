//! How many components each atom of the rules places, as a linear system over how often each rule is used.
//!
//! A predicate is called as often as its rules are used, and each of its indices adds up to the same
//! over those calls as over those heads. Every derivation meets these flow equations, so they
//! over-approximate the Parikh image of the grammar.

use cl_core::system::symbolic::{self, Call, Filter, Index};
use cl_core::system::{InteractionTypeId, PredicateId, RuleId};
use rustc_hash::FxHashMap;

use super::{Abstraction, Obstacle, Terms};
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Solver};
use crate::budget::Meter;
use crate::tuning::numbers::{MOST_RULES, QUESTION_WORK};

pub(super) struct ParikhImage<'a> {
    /// Each component atom, with the number of components that it places.
    pub atoms: Vec<(&'a Filter, Linear)>,
    /// What the rules say of those numbers.
    pub constraints: Formula,
    /// The sentence, and the body of each rule that it can come to.
    bodies: Vec<&'a symbolic::Formula>,
}

/// So many calls of a predicate or uses of its rules, with the total of each index over them.
#[derive(Clone, Default)]
struct Flow {
    times: Linear,
    indices: Vec<Linear>,
}

struct Builder<'a, 'b> {
    abstraction: &'b Abstraction<'a>,
    f: &'b mut Formulas,
    atoms: Vec<(&'a Filter, Linear)>,
    constraints: Vec<Formula>,
    bodies: Vec<&'a symbolic::Formula>,
    /// The predicates in the order of their first call, and all calls of each.
    called: Vec<PredicateId>,
    calls: FxHashMap<PredicateId, Flow>,
}

impl<'a> ParikhImage<'a> {
    pub fn new(
        abstraction: &Abstraction<'a>,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Self, Obstacle> {
        let (atoms, constraints, bodies, called, calls) = Default::default();
        let mut builder = Builder { abstraction, f, atoms, constraints, bodies, called, calls };
        let sentence = &abstraction.check.sentence;
        builder.body(sentence, &sentence.calls, &1.into(), &[])?;
        let (mut uses, mut rules) = (Vec::new(), 0);
        while let Some(&predicate) = builder.called.get(uses.len()) {
            let ids = &abstraction.spec[predicate].rules;
            rules += ids.len();
            if rules > MOST_RULES {
                return Err(Obstacle::OutOfReach);
            }
            meter.tick(100 * ids.len())?;
            let mut all = Flow::default();
            for &rule in ids {
                all.add(builder.rule(rule)?);
            }
            uses.push(all);
        }
        let Builder { f, atoms, mut constraints, bodies, called, calls, .. } = builder;
        for (predicate, used) in called.iter().zip(uses) {
            let called = &calls[predicate];
            constraints.push(f.eq(&called.times, used.times));
            constraints.extend(called.indices.iter().zip(used.indices).map(|(a, b)| f.eq(a, b)));
        }
        Ok(Self { atoms, constraints: f.and(constraints), bodies })
    }

    /// Whether the interaction has an atom for every choice of its named participants, as in a star:
    /// all but one are lone, and each component of that one's type is placed beside such an atom.
    pub fn wires_everybody(&self, abstraction: &Abstraction, id: InteractionTypeId) -> bool {
        let ports = &abstraction.spec[id].ports;
        ports.iter().enumerate().any(|(at, &(ty, _))| {
            let is_wired = |body: &symbolic::Formula, var| {
                body.interactions.iter().any(|atom| atom.ty == id && atom.args[at] == var)
            };
            let mut others = ports.iter().enumerate().filter(|&(other, _)| other != at);
            others.all(|(_, &(other, _))| abstraction[other].is_lone)
                && self.bodies.iter().all(|body| {
                    body.components
                        .iter()
                        .all(|atom| atom.filter.ty != ty || is_wired(body, atom.var))
                })
        })
    }

    /// For each type, whether every instance has exactly one component of it.
    pub fn lone_types(
        &self,
        abstraction: &Abstraction,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Vec<bool>, Obstacle> {
        let mut totals = vec![Linear::default(); abstraction.spec.components.len()];
        self.atoms.iter().for_each(|(filter, count)| totals[filter.ty.index()] += count);
        let is_one: Vec<Formula> = totals.iter().map(|total| f.eq(total, 1)).collect();
        let mut lone: Vec<bool> = is_one.iter().map(|&one| one != Formula::FALSE).collect();
        let mut solver = Solver::default();
        solver.assert(abstraction.always);
        solver.assert(self.constraints);
        for ty in 0..lone.len() {
            if lone[ty] {
                let answer = solver.check_within(f, &[!is_one[ty]], QUESTION_WORK, meter)?;
                lone[ty] = matches!(answer, Answer::Unsat) && totals[ty].as_constant() != Some(0);
            }
        }
        Ok(lone)
    }
}

impl Flow {
    fn add(&mut self, other: Self) {
        self.times += other.times;
        self.indices.resize(other.indices.len(), Linear::default());
        self.indices.iter_mut().zip(other.indices).for_each(|(total, more)| *total += more);
    }
}

impl<'a> Builder<'a, '_> {
    /// Uses a rule any number of times, and gives what its head then matches.
    fn rule(&mut self, id: RuleId) -> Result<Flow, Obstacle> {
        let rule = &self.abstraction.spec[id];
        let times = Linear::from(self.f.natural());
        let (mut variables, mut indices) = (Vec::<Linear>::new(), Vec::new());
        for index in &rule.indices {
            indices.push(match index {
                Index::Value(_) => self.total(index, &times, &[])?,
                &Index::Variable { variable, amount } => {
                    while variables.len() <= variable {
                        variables.push(self.any_total(&times));
                    }
                    &variables[variable] + &times * amount.into()
                }
            });
        }
        self.body(&rule.body, &rule.body.calls, &times, &variables)?;
        Ok(Flow { times, indices })
    }

    /// A body that is used so many times and makes these calls, with the totals of its index variables.
    fn body(
        &mut self,
        body: &'a symbolic::Formula,
        calls: &'a [Call],
        times: &Linear,
        variables: &[Linear],
    ) -> Result<(), Obstacle> {
        let spec = self.abstraction.spec;
        self.bodies.push(body);
        self.atoms.extend(body.components.iter().map(|atom| (&atom.filter, times.clone())));
        for call in calls {
            if let Some(repeat) = spec.repeat(call) {
                let least = self.total(repeat.least, times, variables)?;
                let copies = match repeat.most {
                    Some(most) if most == repeat.least => least,
                    Some(most) => {
                        let (most, copies) =
                            (self.total(most, times, variables)?, self.f.natural());
                        self.constraints
                            .extend([self.f.ge(copies, least), self.f.le(copies, most)]);
                        copies.into()
                    }
                    None => least + self.any_total(times),
                };
                self.body(&repeat.rule.body, repeat.calls, &copies, &[])?;
                continue;
            }
            let indices = call.indices.iter().map(|index| self.total(index, times, variables));
            let flow = Flow { times: times.clone(), indices: indices.collect::<Result<_, _>>()? };
            match spec[call.predicate].rules[..] {
                // An abbreviation that the sentence calls needs no unknown of its own.
                [only] if times.as_constant() == Some(1) && self.is_flat(only) => {
                    self.body(&spec[only].body, &spec[only].body.calls, times, &[])?;
                }
                _ => {
                    if !self.calls.contains_key(&call.predicate) {
                        self.called.push(call.predicate);
                    }
                    self.calls.entry(call.predicate).or_default().add(flow);
                }
            }
        }
        Ok(())
    }

    /// Whether a rule has no index and only the sentence calls it, so that writing it out ends.
    fn is_flat(&self, rule: RuleId) -> bool {
        let (spec, sentence) = (self.abstraction.spec, &self.abstraction.check.sentence);
        let is_called_by =
            |calls: &[Call]| calls.iter().any(|call| call.predicate == spec[rule].predicate);
        spec[rule].indices.is_empty()
            && is_called_by(&sentence.calls)
            && !spec.rules.iter().any(|other| is_called_by(&other.body.calls))
    }

    /// The total of an index over so many uses. `variables` has the totals of the index variables. In
    /// the body of a `repeat` those are not known, and an index with a variable can add up to anything.
    fn total(
        &mut self,
        index: &Index,
        times: &Linear,
        variables: &[Linear],
    ) -> Result<Linear, Obstacle> {
        let (is_used, is_once) = (self.f.ge(times, 1), self.f.eq(times, 1));
        // A product of two unknowns is not linear, so the total is only bounded, and exact for one use.
        let (total, once) = match index {
            Index::Value(written) => {
                let value = Terms::of_constants(&self.abstraction.constants)
                    .number(self.f, &written.expr)?;
                let is_natural = self.f.ge(&value, 0);
                self.constraints.push(self.f.implies(is_used, is_natural));
                match (value.as_constant(), times.as_constant()) {
                    (Some(value), _) => return Ok(times * value),
                    (_, Some(times)) => return Ok(value * times),
                    _ => {}
                }
                let total = self.any_total(times);
                let bounds = [self.f.ge(&total, &value), self.f.ge(&total, times)];
                let is_positive = self.f.ge(&value, 1);
                let is_zero = self.f.le(&total, 0);
                let bounds = self.f.and(bounds);
                let by_sign = self.f.ite(is_positive, bounds, is_zero);
                self.constraints.push(self.f.implies(is_used, by_sign));
                (total, value)
            }
            &Index::Variable { variable, amount } => {
                let Some(whole) = variables.get(variable) else { return Ok(self.any_total(times)) };
                if amount == 0 {
                    return Ok(whole.clone());
                }
                // Subtraction stops at 0, so each use takes off up to `amount`.
                let (total, least) = (self.any_total(times), whole - times * amount.into());
                self.constraints.extend([self.f.ge(&total, &least), self.f.le(&total, whole)]);
                (total, self.f.max(least, 0))
            }
        };
        let is_exact = self.f.eq(&total, once);
        self.constraints.push(self.f.implies(is_once, is_exact));
        Ok(total)
    }

    /// The total of so many unknown naturals.
    fn any_total(&mut self, times: &Linear) -> Linear {
        let total = self.f.natural();
        let cases = [self.f.ge(times, 1), self.f.le(total, 0)];
        self.constraints.push(self.f.or(cases));
        total.into()
    }
}
