//! Varies the rules of a spec: where components start, `repeat`, the order of atoms, and `_`.

use super::data;
use crate::rng::Rng;
use crate::spec::{Atom, Call, Expr, Filter, Formula, Index, Op, Parameter, Repeat, Spec};

pub fn vary(rng: &mut Rng, spec: &mut Spec) {
    // By type: the start for components that began in `s0`, and the one for all others.
    let starts: Vec<[Filter; 2]> = (0..spec.components.len())
        .map(|ty| {
            let plain = Filter::plain(ty, (0..spec.components[ty].states.min(1)).collect());
            let usual = if rng.chance(80) { plain } else { data::filter(rng, spec, ty) };
            [usual, data::filter(rng, spec, ty)]
        })
        .collect();
    let (mut rules, mut sentence) = (spec.rules.clone(), spec.sentence.clone());
    let bodies = rules.iter_mut().map(|rule| (&mut rule.body, &rule.head.args[..]));
    for (body, parameters) in bodies.chain([(&mut sentence, &[][..])]) {
        if rng.chance(15) {
            let outside = body.atoms.iter().filter(|atom| !matches!(atom, Atom::Repeat(_)));
            let mut visible: Vec<usize> = outside.flat_map(Atom::variables).collect();
            visible.extend(parameters);
            let repeat = repeat(rng, spec, body, visible, true);
            body.atoms.push(repeat);
        }
        if rng.chance(50) {
            rng.shuffle(&mut body.atoms);
        }
        for atom in &mut body.atoms {
            atom.visit(&mut |atom| match atom {
                Atom::Component(_, filter) => {
                    *filter = starts[filter.ty][usize::from(filter.states != [0])].clone();
                }
                Atom::Repeat(repeat) => rng.shuffle(&mut repeat.atoms),
                _ => {}
            });
        }
        leave_unnamed(rng, body, |var| parameters.contains(&var));
    }
    (spec.rules, spec.sentence) = (rules, sentence);
}

/// A `repeat` of a component or a call, joined to the variables that it can see.
fn repeat(
    rng: &mut Rng,
    spec: &Spec,
    body: &mut Formula,
    mut visible: Vec<usize>,
    outer: bool,
) -> Atom {
    let first = body.variables.len();
    let call = rng.any(0..spec.predicates.len()).filter(|_| rng.chance(30));
    let mut atoms =
        vec![call.and_then(|p| self::call(rng, spec, body, &visible, p)).unwrap_or_else(|| {
            let ty = rng.below(spec.components.len());
            Atom::Component(body.variable(ty), Filter::plain(ty, vec![usize::from(rng.chance(20))]))
        })];
    let own: Vec<usize> = (first..body.variables.len()).collect();
    visible.extend(&own);
    for link in 0..spec.interactions.len() {
        let fitting = |ty| rng.any(visible.iter().copied().filter(|&v| body.variables[v] == ty));
        let args = spec.named(link).into_iter().map(fitting).collect::<Option<Vec<usize>>>();
        let args = args.filter(|args| args.iter().any(|var| own.contains(var)));
        atoms.extend(args.map(|args| Atom::Interaction(link, args)));
    }
    if outer && rng.chance(25) {
        atoms.push(repeat(rng, spec, body, visible, false));
    }
    let (small, least) = (data::small(rng, spec), Expr::Number(rng.pick(&[0, 0, 1])));
    let (least, most) = match rng.below(6) {
        0 => (small.clone(), Some(small)),
        1 => (small.op(Op::Sub, Expr::Number(1)), None),
        2 | 3 => (least, Some(small)),
        _ => (least, None),
    };
    Atom::Repeat(Repeat { least, most, own, atoms })
}

/// A call that places new variables, unless it would borrow a type that is not in sight.
fn call(
    rng: &mut Rng,
    spec: &Spec,
    body: &mut Formula,
    visible: &[usize],
    predicate: usize,
) -> Option<Atom> {
    let signature = &spec.predicates[predicate];
    let mut lent = Vec::new();
    for parameter in signature.parameters.iter().filter(|parameter| parameter.borrowed) {
        lent.push(rng.any(visible.iter().copied().filter(|&v| body.variables[v] == parameter.ty))?);
    }
    let argument = |parameter: &Parameter| {
        if parameter.borrowed { lent.remove(0) } else { body.variable(parameter.ty) }
    };
    let args = signature.parameters.iter().map(argument).collect();
    let indices = (0..signature.indices).map(|_| Index::Number(rng.below(2))).collect();
    Some(Atom::Call(Call { predicate, indices, args }))
}

/// Writes `_` for most variables that occur once, and that nothing else needs by name.
pub fn leave_unnamed(rng: &mut Rng, formula: &mut Formula, needed: impl Fn(usize) -> bool) {
    let all: Vec<usize> = formula.atoms.iter().flat_map(Atom::variables).collect();
    let mut unnamed = Vec::new();
    let mut scopes = vec![(&formula.atoms, None)];
    while let Some((atoms, own)) = scopes.pop() {
        for atom in atoms {
            if let Atom::Repeat(repeat) = atom {
                scopes.push((&repeat.atoms, Some(&repeat.own)));
                continue;
            }
            // A `_` belongs to the copy that it stands in.
            let local = |var: &usize| own.is_none_or(|own: &Vec<usize>| own.contains(var));
            unnamed.extend(atom.variables().into_iter().filter(local));
        }
    }
    unnamed.retain(|&var| !needed(var) && all.iter().filter(|&&v| v == var).count() == 1);
    unnamed.retain(|_| rng.chance(80));
    formula.anonymous = unnamed;
}
