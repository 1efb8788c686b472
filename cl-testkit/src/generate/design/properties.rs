//! Random properties, picked by what the smallest instances do.
//!
//! The sample is small on purpose: a property that holds of it and fails just beyond is the one
//! most likely to draw a false proof.

use super::architecture::leave_unnamed;
use super::data::{self, COMPARISONS, Names};
use crate::generate::sample::Sample;
use crate::naive::Model;
use crate::rng::Rng;
use crate::spec::{Atom, Check, Expr, Formula, Op, Property, Repeat, Spec};

/// How many properties are tried for each check.
const TRIES: usize = 10;

/// A deadlock, a late bug, and two patterns that the sample lacks, unless the spec hardly moves.
pub fn checks(rng: &mut Rng, spec: &Spec, with: &[(usize, Expr)]) -> Option<Vec<Check>> {
    let settings: &[&[(usize, Expr)]] = if with.is_empty() { &[&[]] } else { &[&[], with] };
    let models = settings.iter().map(|with| Model::new(spec, with));
    let models: Vec<Model> = models.collect::<Option<_>>()?;
    let largest = rng.within(3..=4);
    let samples = models.iter().map(|model| Some(Sample::new(model, largest, true, 200)));
    let samples = samples.map(|sample| sample.filter(|s| s.largest() > 1 && s.depth() > 1));
    let samples: Vec<Sample> = samples.collect::<Option<_>>()?;
    let checks = (0..4).map(|number| {
        let setting = rng.below(settings.len());
        let sample = &samples[setting];
        let mut property = match number {
            0 => deadlock(rng, spec, sample),
            1 => latest(sample, (0..TRIES).map(|_| any_pattern(rng, spec))),
            _ => unreached(rng, spec, sample),
        };
        if let Property::Pattern(pattern, condition) = &mut property {
            rng.shuffle(&mut pattern.atoms);
            if number % 2 == 1 {
                pattern.atoms.iter_mut().for_each(test_the_state);
            }
            leave_unnamed(rng, pattern, |var| condition.iter().any(|c| c.mentions(var)));
        }
        Check { with: settings[setting].to_vec(), ..property.into() }
    });
    Some(checks.collect())
}

/// Moves a filter's states into its condition. For `all`, either of the two will then do.
fn test_the_state(atom: &mut Atom) {
    let (op, filter) = match atom {
        Atom::Component(_, filter) => (Op::And, filter),
        Atom::All(filter) => (Op::Or, filter),
        _ => return,
    };
    if let Some(condition) = filter.condition.take_if(|_| !filter.states.is_empty()) {
        filter.condition = Some(Expr::State(std::mem::take(&mut filter.states)).op(op, condition));
    }
}

/// The property whose first violation takes the most components and steps.
fn latest(sample: &Sample<'_>, properties: impl Iterator<Item = Property>) -> Property {
    let effort = |p: &Property| sample.violation(p).map(|(size, steps)| size + steps);
    properties.max_by_key(effort).expect("some were tried")
}

fn deadlock(rng: &mut Rng, spec: &Spec, sample: &Sample<'_>) -> Property {
    let percent = match sample.violation(&Property::Deadlock) {
        None => 30,
        Some((_, 0)) => 10,
        Some(_) => 60,
    };
    if rng.chance(percent) {
        return Property::Deadlock;
    }
    let tries = rng.pick(&[1, 4, 8]);
    let local = (0..tries).map(|_| {
        let ty = rng.below(spec.components.len());
        let mut filter = data::filter(rng, spec, ty);
        if rng.chance(30) {
            (filter.states, filter.condition) = (Vec::new(), None);
        }
        Property::DeadlockOf(filter)
    });
    latest(sample, local)
}

/// A pattern that the sample lacks, if one is found, and of several atoms if possible.
fn unreached(rng: &mut Rng, spec: &Spec, sample: &Sample<'_>) -> Property {
    let mut best = any_pattern(rng, spec);
    for _ in 0..3 * TRIES {
        let (pattern, condition) = pattern(rng, spec);
        match sample.unreached_part(pattern, condition).filter(|p| sample.could_violate(rng, p)) {
            Some(Property::Pattern(pattern, None)) if pattern.atoms.len() == 1 => {
                best = Property::Pattern(pattern, None);
            }
            Some(property) => return property,
            None => {}
        }
    }
    best
}

fn any_pattern(rng: &mut Rng, spec: &Spec) -> Property {
    let (pattern, condition) = pattern(rng, spec);
    Property::Pattern(pattern, condition)
}

pub fn pattern(rng: &mut Rng, spec: &Spec) -> (Formula, Option<Expr>) {
    let (mut pattern, mut placed) = (Formula::default(), Vec::new());
    let types = spec.components.len();
    let any_type = |rng: &mut Rng| if rng.chance(40) { 0 } else { rng.below(types) };
    for _ in 0..rng.pick(&[0, 0, 0, 1, 1, 2]) {
        let atom = interaction(rng, spec, &mut pattern, 35);
        pattern.atoms.extend(atom);
    }
    for _ in 0..rng.pick(&[0, 1, 1, 2, 2, 2, 3]) {
        let ty = any_type(rng);
        let var = variable(rng, &mut pattern, ty, 70);
        let var = if placed.contains(&var) { pattern.variable(ty) } else { var };
        placed.push(var);
        pattern.atoms.push(Atom::Component(var, data::filter(rng, spec, ty)));
    }
    let condition = rng.chance(35).then(|| condition(rng, spec, &pattern.variables)).flatten();
    if rng.chance(15) {
        let (first, ty) = (pattern.variables.len(), any_type(rng));
        let mut atoms = vec![Atom::Component(pattern.variable(ty), data::filter(rng, spec, ty))];
        atoms.extend(rng.chance(40).then(|| interaction(rng, spec, &mut pattern, 80)).flatten());
        let count = data::small(rng, spec).op(Op::Add, Expr::Number(rng.pick(&[0, 1])));
        let own = (first..pattern.variables.len()).collect();
        pattern.atoms.push(Atom::Repeat(Repeat {
            least: count.clone(),
            most: Some(count),
            own,
            atoms,
        }));
    }
    while pattern.atoms.is_empty() || rng.chance(20) {
        let ty = any_type(rng);
        pattern.atoms.push(Atom::All(data::filter(rng, spec, ty)));
    }
    (pattern, condition)
}

fn interaction(rng: &mut Rng, spec: &Spec, pattern: &mut Formula, reuse: usize) -> Option<Atom> {
    let link =
        rng.any((0..spec.interactions.len()).filter(|&link| !spec.named(link).is_empty()))?;
    let args = spec.named(link).into_iter().map(|ty| variable(rng, pattern, ty, reuse));
    Some(Atom::Interaction(link, args.collect()))
}

/// A variable of the type. With a chance of `reuse` percent, it is one that the pattern has.
fn variable(rng: &mut Rng, pattern: &mut Formula, ty: usize, reuse: usize) -> usize {
    let known = rng.any((0..pattern.variables.len()).filter(|&v| pattern.variables[v] == ty));
    known.filter(|_| rng.chance(reuse)).unwrap_or_else(|| pattern.variable(ty))
}

/// A condition on the data or the order of the components on variables of these types.
fn condition(rng: &mut Rng, spec: &Spec, types: &[usize]) -> Option<Expr> {
    let fields = types.iter().enumerate().flat_map(|(var, &ty)| {
        let variables = spec.components[ty].variables.iter().enumerate();
        variables.map(move |(at, variable)| (Expr::Field(var, at), variable.ty.clone()))
    });
    let names = Names { spec, all: fields.collect() };
    let tests: Vec<Expr> = (0..rng.pick(&[1, 1, 2]))
        .filter_map(|_| {
            if !names.all.is_empty() && rng.chance(60) {
                return Some(names.condition(rng));
            }
            let a = rng.any(0..types.len())?;
            let b = rng.any((0..types.len()).filter(|&b| b != a))?;
            let ops = if types[a] == types[b] { &COMPARISONS[..] } else { &COMPARISONS[2..] };
            Some(Expr::Component(a).op(rng.pick(ops), Expr::Component(b)))
        })
        .collect();
    tests.into_iter().reduce(|a, b| a.op(rng.pick(&[Op::And, Op::And, Op::Or]), b))
}
