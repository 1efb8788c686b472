//! Splits a component type into numbers and classes, and follows its own moves from its starts.

use cl_core::system::symbolic::{self, Fairness, Filter};
use cl_core::system::{ComponentTypeId, Expr, Kind, StateId};
use rustc_hash::FxHashMap;

use super::parikh::ParikhImage;
use super::{Abstraction, Class, ClassKey, Move, Number, Obstacle, Terms, Type};
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Solver, Var};
use crate::budget::Meter;
use crate::tuning::numbers::{FEW_VALUES, MOST_CLASSES, MOST_MOVES, MOST_TESTS, QUESTION_WORK};

pub(super) struct Explored {
    pub ty: Type,
    pub moves: Vec<PortMove>,
}

/// A move between classes, before an interaction says what its port carries.
pub(super) struct PortMove {
    pub between: Move,
    /// The variable of each value that it takes.
    pub taken: Vec<Var>,
    /// What it has on its port.
    pub values: Vec<Linear>,
}

struct Explorer<'a> {
    abstraction: &'a Abstraction<'a>,
    ty: Type,
    moves: Vec<PortMove>,
    /// The least and the greatest value of each variable that is part of the class.
    domains: Vec<Option<(i64, i64)>>,
    known: FxHashMap<ClassKey, usize>,
    solver: Solver,
}

pub(super) fn explore(
    abstraction: &Abstraction,
    id: ComponentTypeId,
    is_lone: bool,
    parikh: &ParikhImage,
    f: &mut Formulas,
    meter: &mut Meter,
) -> Result<Explored, Obstacle> {
    let component = &abstraction.spec[id];
    let mut explorer = Explorer::new(abstraction, id, is_lone, f)?;
    for (filter, _) in parikh.atoms.iter().filter(|(filter, _)| filter.ty == id) {
        let (fields, condition) = explorer.start(filter, f)?;
        for state in filter.states.iter() {
            let passes = match &filter.condition {
                Some(written) => explorer.terms().about(state, &fields).truth(f, &written.expr)?,
                None => Formula::TRUE,
            };
            let condition = f.and([condition, passes]);
            explorer.classify(state, &fields, condition, f, meter)?;
        }
    }
    let taken: Vec<Vec<Var>> =
        component.moves.iter().map(|m| m.taken.iter().map(|_| f.natural()).collect()).collect();
    let mut from = 0;
    while from < explorer.ty.classes.len() {
        for (at, (written, taken)) in component.moves.iter().zip(&taken).enumerate() {
            explorer.follow(from, at, written, taken, f, meter)?;
        }
        if explorer.moves.len() > MOST_MOVES {
            return Err(Obstacle::OutOfReach);
        }
        from += 1;
    }
    Ok(Explored { ty: explorer.ty, moves: explorer.moves })
}

impl<'a> Explorer<'a> {
    fn new(
        abstraction: &'a Abstraction,
        id: ComponentTypeId,
        is_lone: bool,
        f: &mut Formulas,
    ) -> Result<Self, Obstacle> {
        let (component, terms) =
            (&abstraction.spec[id], Terms::of_constants(&abstraction.constants));
        let (mut numbers, mut domains, mut in_range) = (Vec::new(), Vec::new(), Vec::new());
        // The factor by which further variables may still multiply the number of classes.
        let mut room = (MOST_CLASSES / component.states.len()) as i64;
        for (field, symbolic::Field { range, .. }) in component.fields.iter().enumerate() {
            let (low, high) =
                (terms.number(f, &range.low.expr)?, terms.number(f, &range.high.expr)?);
            let most = match range.kind {
                Kind::Number if is_lone && is_counter(component, field) => 0,
                Kind::Number => FEW_VALUES.min(room),
                Kind::Bool | Kind::Enum(_) => room,
            };
            let domain = low.as_constant().zip(high.as_constant());
            let domain = domain.filter(|&(low, high)| 0 <= low && low <= high && high - low < most);
            if let Some((low, high)) = domain {
                room /= high - low + 1;
            } else {
                let var = f.natural();
                in_range.extend([f.ge(var, &low), f.le(var, &high)]);
                numbers.push(Number { field, var, second: f.natural(), low, high });
            }
            domains.push(domain);
        }
        let tests = if is_lone { Vec::new() } else { tests(abstraction.check, id, &domains) };
        let ty = Type { is_lone, numbers, in_range: f.and(in_range), tests, classes: Vec::new() };
        let mut solver = Solver::default();
        solver.assert(abstraction.always);
        solver.assert(ty.in_range);
        Ok(Self {
            abstraction,
            ty,
            moves: Vec::new(),
            domains,
            known: FxHashMap::default(),
            solver,
        })
    }

    fn terms(&self) -> Terms<'a> {
        Terms::of_constants(&self.abstraction.constants)
    }

    /// The variables of a component that an atom places, and that those without a declared start are
    /// in range. The caller applies the filter.
    fn start(&self, filter: &Filter, f: &mut Formulas) -> Result<(Vec<Linear>, Formula), Obstacle> {
        let (mut fields, mut known) = (Vec::new(), Vec::new());
        for (at, field) in self.abstraction.spec[filter.ty].fields.iter().enumerate() {
            fields.push(match field.start.as_ref().filter(|_| !filter.names(at)) {
                Some(declared) => self.terms().number(f, &declared.expr)?,
                None => {
                    let value = f.natural();
                    known.push(self.within(value, &field.range, f)?);
                    value.into()
                }
            });
        }
        Ok((fields, f.and(known)))
    }

    fn within(
        &self,
        value: Var,
        range: &symbolic::Range,
        f: &mut Formulas,
    ) -> Result<Formula, Obstacle> {
        let (low, high) =
            (self.terms().number(f, &range.low.expr)?, self.terms().number(f, &range.high.expr)?);
        let bounds = [f.ge(value, low), f.le(value, high)];
        Ok(f.and(bounds))
    }

    /// Adds what the move at this position of the type does from a class, once for each class that it
    /// can lead to.
    fn follow(
        &mut self,
        from: usize,
        at: usize,
        written: &symbolic::Move,
        taken: &[Var],
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<(), Obstacle> {
        let key = &self.ty.classes[from].key;
        let Some(&(state, target)) = written.states.iter().find(|(q, _)| *q == key.state) else {
            return Ok(());
        };
        meter.tick(100)?;
        let taken_terms: Vec<Linear> = taken.iter().map(|&var| var.into()).collect();
        let terms = Terms { taken: &taken_terms, ..self.terms() };
        let mut fields = self.ty.fields(key);
        let mut guard = match &written.guard {
            Some(guard) => vec![terms.about(state, &fields).truth(f, &guard.expr)?],
            None => Vec::new(),
        };
        if guard == [Formula::FALSE] {
            return Ok(());
        }
        for (&var, value) in taken.iter().zip(&written.taken) {
            guard.push(self.within(var, &value.range, f)?);
        }
        let guard = f.and(guard);
        let values =
            terms.about(state, &fields).numbers(f, written.values.iter().map(|v| &v.expr))?;
        for update in &written.updates {
            fields[update.field] = terms.about(state, &fields).number(f, &update.value())?;
        }
        let updates: Vec<Linear> =
            self.ty.numbers.iter().map(|n| fields[n.field].clone()).collect();
        let possible = f.and([guard, self.ty.classes[from].condition]);
        for (to, lands) in self.classify(target, &fields, possible, f, meter)? {
            let (guard, is_optional) = (f.and([guard, lands]), written.fairness == Fairness::May);
            let between =
                Move { from, to, written: at, is_optional, guard, updates: updates.clone() };
            self.moves.push(PortMove { between, taken: taken.to_vec(), values: values.clone() });
        }
        Ok(())
    }

    /// The classes that a component with these variables can be in, given what is `known`, each
    /// with the condition for that.
    fn classify(
        &mut self,
        state: StateId,
        fields: &[Linear],
        known: Formula,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Vec<(usize, Formula)>, Obstacle> {
        let key = ClassKey { state, values: vec![None; fields.len()], tests: Vec::new() };
        let mut cases = if known == Formula::FALSE { vec![] } else { vec![(key, Formula::TRUE)] };
        for (field, value) in fields.iter().enumerate() {
            let Some((low, high)) = self.domains[field] else { continue };
            let (low, high) =
                value.as_constant().map_or((low, high), |v| (v.max(low), v.min(high)));
            let outcomes: Vec<_> = (low..=high).map(|v| (v, f.eq(value, v))).collect();
            cases = self.split(
                cases,
                &outcomes,
                |key, v| key.values[field] = Some(v),
                known,
                f,
                meter,
            )?;
        }
        for test in 0..self.ty.tests.len() {
            let holds = self.terms().about(state, fields).truth(f, &self.ty.tests[test])?;
            let outcomes = [(false, !holds), (true, holds)];
            cases =
                self.split(cases, &outcomes, |key, truth| key.tests.push(truth), known, f, meter)?;
        }
        cases.into_iter().map(|(key, lands)| Ok((self.class(key, f)?, lands))).collect()
    }

    /// Refines each case by each outcome, but for those that the solver shows to be impossible.
    fn split<T: Copy>(
        &mut self,
        cases: Vec<(ClassKey, Formula)>,
        outcomes: &[(T, Formula)],
        record: impl Fn(&mut ClassKey, T),
        known: Formula,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Vec<(ClassKey, Formula)>, Obstacle> {
        let mut finer = Vec::new();
        for (key, so_far) in cases {
            for &(outcome, condition) in outcomes {
                meter.tick(20)?;
                let is_possible = match condition {
                    Formula::TRUE | Formula::FALSE => condition == Formula::TRUE,
                    _ => !matches!(
                        self.solver.check_within(
                            f,
                            &[known, so_far, condition],
                            QUESTION_WORK,
                            meter
                        )?,
                        Answer::Unsat
                    ),
                };
                if is_possible {
                    let mut key = key.clone();
                    record(&mut key, outcome);
                    finer.push((key, f.and([so_far, condition])));
                }
            }
        }
        Ok(finer)
    }

    fn class(&mut self, key: ClassKey, f: &mut Formulas) -> Result<usize, Obstacle> {
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let (fields, mut tests) = (self.ty.fields(&key), Vec::new());
        for (test, &truth) in self.ty.tests.iter().zip(&key.tests) {
            tests.push(self.terms().about(key.state, &fields).truth(f, test)?.negated_if(!truth));
        }
        let (condition, count) = (f.and(tests), f.natural());
        let sums =
            self.ty.numbers.iter().filter(|_| !self.ty.is_lone).map(|_| f.natural()).collect();
        self.known.insert(key.clone(), self.ty.classes.len());
        self.ty.classes.push(Class { key, condition, count, sums });
        Ok(self.ty.classes.len() - 1)
    }
}

/// Whether some move computes the variable, and does not just set it to a constant or a copy.
fn is_counter(component: &symbolic::Component, field: usize) -> bool {
    let mut updates = component.moves.iter().flat_map(|m| &m.updates).filter(|u| u.field == field);
    updates.any(|update| update.value().contains(&|part| matches!(part, Expr::Chain(..))))
}

/// The conditions on numbers by which the property counts components of a type, or speaks of all.
fn tests(
    check: &symbolic::Check,
    ty: ComponentTypeId,
    domains: &[Option<(i64, i64)>],
) -> Vec<Expr> {
    let Some(pattern) = check.property.pattern() else { return Vec::new() };
    let rest = pattern.rest.iter().filter(|filter| filter.ty == ty);
    let mut tests: Vec<Expr> =
        rest.filter_map(|filter| Some(filter.condition.as_ref()?.expr.clone())).collect();
    if let Some(condition) = &pattern.condition {
        condition.expr.for_each(&mut |part| match part {
            Expr::Sum(sum) if sum.ty == ty && !tests.contains(&sum.filter) => {
                tests.push(sum.filter.clone())
            }
            _ => {}
        });
    }
    tests.retain(|test| {
        test.contains(&|part| matches!(part, Expr::Field(at) if domains[*at].is_none()))
            && !test.contains(&|part| matches!(part, Expr::Of(..) | Expr::Order(..)))
    });
    tests.truncate(MOST_TESTS);
    tests
}
