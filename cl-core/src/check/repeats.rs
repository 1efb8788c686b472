//! Takes `repeat` and `_` out of formulas. In a rule or a sentence, a `repeat` becomes the call of
//! a new predicate that counts down. In a pattern it is written out.

use rustc_hash::FxHashSet;

use super::items::Items;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::ast::{
    Atom, Expr, Form, Formula, Index, Most, Name, Operator, Parameter, Repeat, Rule,
};
use crate::system::Lints;
use crate::system::symbolic::Copies;

/// Rewrites the rules and sentences, and appends the rules of the new predicates.
pub(super) fn lower(items: &mut Items, faults: &mut Faults) {
    let mut lowering =
        Lowering { rules: Vec::new(), fresh: 0, allowed: Lints::default(), variables: 0, faults };
    let constants = FxHashSet::from_iter(items.constants.iter().map(|each| &each.name.text));
    for rule in &mut items.rules {
        for parameter in rule.parameters.iter_mut().filter(|p| p.name.text == "_") {
            parameter.name = parameter.name.fresh(&mut lowering.fresh);
        }
        let mut indices: Vec<Name> = rule.indices.iter().filter_map(variable_of).cloned().collect();
        // A constant needs no passing on, and as an index it could not be negative.
        indices.retain(|name| !constants.contains(&name.text));
        indices.sort_by(|a, b| a.text.cmp(&b.text));
        indices.dedup_by(|a, b| a.text == b.text);
        let parameters = FxHashSet::from_iter(rule.parameters.iter().map(|each| &each.name.text));
        (lowering.allowed, lowering.variables) = (rule.allowed, parameters.len());
        lowering.formula(&mut rule.body, &indices);
        rule.index_names = indices;
    }
    for check in &mut items.checks {
        (lowering.allowed, lowering.variables) = (check.attributes.allowed, 0);
        lowering.formula(&mut check.sentence, &[]);
    }
    items.rules.append(&mut lowering.rules);
}

/// The name in an index or a count of the form `n` or `n - 1`, and the number.
pub(super) fn as_offset(count: &Expr) -> Option<(&Name, u32)> {
    match &count.form {
        Form::Name(name) => Some((name, 0)),
        Form::Chain(first, rest) => match (&first.form, &rest[..]) {
            (
                Form::Name(name),
                [(Operator::Subtract, _, Expr { form: Form::Number(amount), .. })],
            ) => Some((name, u32::try_from(*amount).ok()?)),
            _ => None,
        },
        _ => None,
    }
}

fn variable_of(index: &Index) -> Option<&Name> {
    match index {
        Index::Number(_) => None,
        Index::Offset(name, _) => Some(name),
        Index::Count(count) => as_offset(count).map(|(name, _)| name),
    }
}

/// Gives each `_` a name of its own, which the formula quantifies.
fn name_wildcards(formula: &mut Formula, fresh: &mut usize) {
    let args = formula.atoms.iter_mut().flat_map(|atom| &mut atom.args);
    for arg in args.filter(|arg| arg.text == "_") {
        *arg = arg.fresh(fresh);
        formula.exists.push(arg.clone());
    }
}

/// The indices by which the predicate of a `repeat` counts its copies.
struct Counters {
    first_call: Vec<Index>,
    base_head: Vec<Index>,
    step_head: Vec<Index>,
    step_call: Vec<Index>,
}

struct Lowering<'a> {
    rules: Vec<Rule>,
    fresh: usize,
    /// What the rule or check at hand allows.
    allowed: Lints,
    /// How many variables it has had so far, with those inside its `repeat`s.
    variables: usize,
    faults: &'a mut Faults,
}

impl Lowering<'_> {
    /// `indices` are the index variables that the head of the enclosing rule names.
    fn formula(&mut self, formula: &mut Formula, indices: &[Name]) {
        if let Some(atom) = formula.rest.first() {
            let fault =
                Fault::new(ErrorKind::Syntax, atom.name.span, "only a pattern can say `all`");
            self.faults
                .push(fault.hint("any number of components is `repeat 0.. { Component(_) }`"));
        }
        name_wildcards(formula, &mut self.fresh);
        let room = limits::ATOMS.checked_sub(self.variables);
        if let Some(variable) = room.and_then(|room| formula.exists.get(room)) {
            self.faults.push(Fault::limit(variable.span, "variables", limits::ATOMS));
        }
        self.variables += formula.exists.len();
        for (earlier, repeat) in std::mem::take(&mut formula.repeats).into_iter().enumerate() {
            let at = repeat.after + earlier;
            let call = self.predicate(repeat, indices);
            formula.atoms.insert(at, call);
        }
    }

    /// Makes a predicate `R` with a base rule and a step rule, and gives the call that stands for
    /// the `repeat`. `R` borrows the body's free variables, and passes on the indices that the body
    /// uses.
    ///
    /// | `repeat` | Call | Base rule | Step rule |
    /// |---|---|---|---|
    /// | `n` | `R<n>` | `R<0> <- emp` | `R<k + 1> <- body * R<k>` |
    /// | `n..` | `R<n>` | `R<0> <- emp` | `R<k> <- body * R<k - 1>` |
    /// | `n..=m` | `R<n, m>` | `R<0, j> <- emp` | `R<k, j + 1> <- body * R<k - 1, j>` |
    fn predicate(&mut self, repeat: Repeat, indices: &[Name]) -> Atom {
        let Repeat { keyword, least, most, mut body, .. } = repeat;
        self.formula(&mut body, indices);
        let mut seen: FxHashSet<&str> = body.exists.iter().map(|name| name.text.as_str()).collect();
        let args = body.atoms.iter().flat_map(|atom| &atom.args);
        let mut lent: Vec<Name> = args.filter(|arg| seen.insert(&arg.text)).cloned().collect();
        if let Some(name) = lent.get(limits::PARAMETERS) {
            let what = "variables that a `repeat` borrows";
            self.faults.push(Fault::limit(name.span, what, limits::PARAMETERS));
            lent.truncate(limits::PARAMETERS);
        }
        let used = || body.atoms.iter().flat_map(|atom| &atom.indices).filter_map(variable_of);
        let passed = indices.iter().filter(|index| used().any(|name| name.text == index.text));
        let passed: Vec<Index> = passed.map(|name| Index::Offset(name.clone(), 0)).collect();

        let [name, low, high] = [(); 3].map(|()| keyword.fresh(&mut self.fresh));
        let index = |name: &Name, amount: u32| Index::Offset(name.clone(), amount);
        let copies = match most {
            Most::Same => Copies::Exactly,
            Most::Unbounded => Copies::AtLeast,
            Most::Bound(_) => Copies::Between,
        };
        let (zero, least) = (Index::Number(0), Index::Count(least));
        let counters = match most {
            Most::Same => Counters {
                first_call: vec![least],
                base_head: vec![zero],
                step_head: vec![index(&low, 1)],
                step_call: vec![index(&low, 0)],
            },
            Most::Unbounded => Counters {
                first_call: vec![least],
                base_head: vec![zero],
                step_head: vec![index(&low, 0)],
                step_call: vec![index(&low, 1)],
            },
            Most::Bound(most) => Counters {
                first_call: vec![least, Index::Count(most)],
                base_head: vec![zero, index(&high, 0)],
                step_head: vec![index(&low, 0), index(&high, 1)],
                step_call: vec![index(&low, 1), index(&high, 0)],
            },
        };
        let Counters { first_call, base_head, step_head, step_call } = counters;

        let all_indices = |own: Vec<Index>| [own, passed.clone()].concat();
        let call = |own| {
            let indices = all_indices(own);
            let (name, args) = (name.clone(), lent.clone());
            Atom { name, states: Vec::new(), condition: None, indices, args, copies: None }
        };
        body.atoms.push(call(step_call));
        let (allowed, index_names) = (self.allowed, indices.to_vec());
        for (own, body) in [(base_head, Formula::default()), (step_head, body)] {
            let parameters =
                lent.iter().map(|name| Parameter { borrowed: true, name: name.clone() });
            let (doc, name, parameters) = (String::new(), name.clone(), parameters.collect());
            self.rules.push(Rule {
                doc,
                allowed,
                index_names: index_names.clone(),
                name,
                indices: all_indices(own),
                parameters,
                body,
            });
        }
        Atom { copies: Some(copies), ..call(first_call) }
    }
}

/// The pattern with each `repeat` written out.
pub(super) fn unroll(
    pattern: &Formula,
    copies: &impl Fn(&Expr) -> Result<u32, Fault>,
    fresh: &mut usize,
) -> Result<Formula, Fault> {
    let (exists, rest) = (pattern.exists.clone(), pattern.rest.clone());
    let mut flat = Formula { exists, atoms: pattern.atoms.clone(), rest, repeats: Vec::new() };
    name_wildcards(&mut flat, fresh);
    for Repeat { keyword, after, least, most, body } in pattern.repeats.iter().rev() {
        if !matches!(most, Most::Same) {
            let message = "in a pattern, `repeat` takes one number";
            return Err(Fault::new(ErrorKind::Syntax, keyword.span, message)
                .hint("a marking with more such components contains the pattern too"));
        } else if let Some(atom) = body.rest.first() {
            return Err(Fault::new(ErrorKind::Syntax, atom.name.span, "`all` cannot be repeated")
                .hint("write it outside the `repeat`"));
        }
        let (body, count) = (unroll(body, copies, fresh)?, copies(least)? as usize);
        if flat.atoms.len() + flat.rest.len() + count * body.atoms.len() > limits::PATTERN_ATOMS {
            return Err(Fault::limit(keyword.span, "atoms in a pattern", limits::PATTERN_ATOMS));
        }
        for _ in 0..count.min(limits::PATTERN_ATOMS) {
            let own: Vec<Name> = body.exists.iter().map(|name| name.fresh(fresh)).collect();
            let mut copy = body.atoms.clone();
            for arg in copy.iter_mut().flat_map(|atom| &mut atom.args) {
                if let Some(at) = body.exists.iter().position(|name| name.text == arg.text) {
                    arg.text.clone_from(&own[at].text);
                }
            }
            flat.atoms.splice(after..after, copy);
            flat.exists.extend(own);
            if let Some(name) = flat.exists.get(limits::PATTERN_ATOMS) {
                let what = "variables in a pattern";
                return Err(Fault::limit(name.span, what, limits::PATTERN_ATOMS));
            }
        }
    }
    Ok(flat)
}
