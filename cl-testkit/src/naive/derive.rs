//! Applies every rule to everything derived so far, until nothing new comes of it.

use std::collections::{BTreeMap, BTreeSet};

use super::instance::Instance;
use super::model::Model;
use super::unroll::unroll;
use crate::spec::{Atom, Call, Formula, Index};

/// How many times a rule may be tried before the derivation is given up.
const WORK: usize = 6_000;

/// What is kept of the derivations. Either choice leaves finitely many results.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    /// All of those with at most so many components.
    UpTo(usize),
    /// Of all of them, only the parameters and the interactions among those.
    Parameters,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    /// A component of the fragment.
    Placed(usize),
    /// The borrowed parameter at this position.
    Borrowed(usize),
}

/// What one derivation of a predicate makes.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fragment {
    components: Vec<(usize, Vec<usize>)>,
    parameters: Vec<Node>,
    interactions: BTreeSet<(usize, Vec<Node>)>,
    pub has_duplicate: bool,
}

/// A predicate and the values of its indices.
type Goal = (usize, Vec<usize>);
type Bindings = BTreeMap<usize, usize>;

struct Derivation<'a> {
    model: &'a Model<'a>,
    keep: Keep,
    known: BTreeMap<Goal, BTreeSet<Fragment>>,
    work: usize,
}

/// What the sentence derives, unless that is too much work.
pub(super) fn derive(
    model: &Model<'_>,
    sentence: &Formula,
    keep: Keep,
) -> Option<BTreeSet<Fragment>> {
    // Two copies show every duplicate. Beyond one for each component, a copy adds nothing.
    let flat = |formula| match keep {
        Keep::Parameters => unroll(model.names(), formula, 2, usize::MAX),
        Keep::UpTo(size) => unroll(model.names(), formula, size.max(1), size),
    };
    let sentences = flat(sentence)?;
    let mut rules = Vec::new();
    for rule in &model.spec.rules {
        rules.extend(flat(&rule.body)?.into_iter().map(|body| (&rule.head, body)));
    }
    let mut derivation = Derivation { model, keep, known: BTreeMap::new(), work: 0 };
    loop {
        let before = derivation.count();
        let mut derived = BTreeSet::new();
        for sentence in &sentences {
            derived.extend(derivation.apply(sentence, None, &Bindings::new())?);
        }
        for goal in derivation.known.keys().cloned().collect::<Vec<_>>() {
            for (head, body) in rules.iter().filter(|rule| rule.0.predicate == goal.0) {
                if let Some(bindings) = matching(head, &goal.1) {
                    let fragments = derivation.apply(body, Some(head), &bindings)?;
                    derivation.known.get_mut(&goal)?.extend(fragments);
                }
            }
        }
        if derivation.count() == before {
            return Some(derived);
        }
    }
}

fn matching(head: &Call, values: &[usize]) -> Option<Bindings> {
    let mut bindings = Bindings::new();
    for (index, &value) in head.indices.iter().zip(values) {
        let fits = match *index {
            Index::Number(number) => number == value,
            Index::Variable(var, amount) => {
                let excess = value.checked_sub(amount)?;
                *bindings.entry(var).or_insert(excess) == excess
            }
        };
        if !fits {
            return None;
        }
    }
    Some(bindings)
}

fn goal(call: &Call, bindings: &Bindings) -> Goal {
    let values = call.indices.iter().map(|index| match *index {
        Index::Number(number) => number,
        Index::Variable(var, amount) => bindings[&var].saturating_sub(amount),
    });
    (call.predicate, values.collect())
}

impl Derivation<'_> {
    fn count(&self) -> usize {
        self.known.values().map(|fragments| 1 + fragments.len()).sum()
    }

    /// The body, with every choice of known fragments for its calls.
    fn apply(
        &mut self,
        body: &Formula,
        head: Option<&Call>,
        bindings: &Bindings,
    ) -> Option<BTreeSet<Fragment>> {
        let goals: Vec<Goal> = calls(body).map(|call| goal(call, bindings)).collect();
        let placed = body.atoms.iter().filter(|atom| matches!(atom, Atom::Component(..))).count();
        for goal in &goals {
            self.known.entry(goal.clone()).or_default();
        }
        let fits = |parts: &Vec<&Fragment>| {
            let size = placed + parts.iter().map(|p| p.components.len()).sum::<usize>();
            !matches!(self.keep, Keep::UpTo(largest) if size > largest)
        };
        let mut choices: Vec<Vec<&Fragment>> = vec![Vec::new()];
        choices.retain(fits);
        for goal in &goals {
            let longer = choices.iter().flat_map(|parts| {
                self.known[goal].iter().map(|part| [&parts[..], &[part]].concat())
            });
            choices = longer.filter(fits).take(WORK).collect();
            self.work += choices.len();
        }
        let whole = |parts: &Vec<&Fragment>| match self.keep {
            Keep::UpTo(_) => join(self.model, body, head, parts),
            Keep::Parameters => join(self.model, body, head, parts).outline(),
        };
        (self.work < WORK).then(|| choices.iter().map(whole).collect())
    }
}

fn calls(body: &Formula) -> impl Iterator<Item = &Call> {
    body.atoms.iter().filter_map(|atom| if let Atom::Call(call) = atom { Some(call) } else { None })
}

/// The body with these fragments in place of its calls, each where its call stands.
fn join(model: &Model<'_>, body: &Formula, head: Option<&Call>, parts: &[&Fragment]) -> Fragment {
    let mut whole = Fragment::default();
    let mut nodes: BTreeMap<usize, Node> = BTreeMap::new();
    let mut offsets = Vec::new();
    for atom in &body.atoms {
        if let Atom::Component(var, filter) = atom {
            nodes.insert(*var, Node::Placed(whole.components.len()));
            whole.components.push((filter.ty, model.starts(filter)));
        }
        let Atom::Call(call) = atom else { continue };
        let part = parts[offsets.len()];
        for (&var, parameter) in call.args.iter().zip(&part.parameters) {
            if let Node::Placed(component) = parameter {
                nodes.insert(var, Node::Placed(whole.components.len() + component));
            }
        }
        offsets.push(whole.components.len());
        whole.components.extend(part.components.iter().cloned());
        whole.has_duplicate |= part.has_duplicate;
    }
    if let Some(head) = head {
        for (position, &var) in head.args.iter().enumerate() {
            if model.spec.predicates[head.predicate].parameters[position].borrowed {
                nodes.insert(var, Node::Borrowed(position));
            }
            whole.parameters.push(nodes[&var]);
        }
    }
    for atom in &body.atoms {
        if let Atom::Interaction(ty, args) = atom {
            whole.add(*ty, args.iter().map(|var| nodes[var]).collect());
        }
    }
    for ((call, part), offset) in calls(body).zip(parts).zip(offsets) {
        for (ty, args) in &part.interactions {
            let outer = args.iter().map(|node| match *node {
                Node::Placed(component) => Node::Placed(offset + component),
                Node::Borrowed(position) => nodes[&call.args[position]],
            });
            whole.add(*ty, outer.collect());
        }
    }
    whole
}

impl Fragment {
    fn add(&mut self, ty: usize, args: Vec<Node>) {
        self.has_duplicate |= !self.interactions.insert((ty, args));
    }

    /// The part of the fragment that can still lead to a duplicate interaction in a caller.
    ///
    /// A participant is *hidden* if it is no parameter. A caller cannot name it, so cannot repeat its
    /// interaction. But `I(h, x)` and `I(h, y)` become duplicates if the caller lends one component
    /// as both `x` and `y`. So each such pair is kept, with a hidden component of its own.
    fn outline(&self) -> Self {
        let placed: Vec<Node> =
            self.parameters.iter().copied().filter(|n| matches!(n, Node::Placed(_))).collect();
        let rename = |node: Node| match node {
            Node::Placed(_) => placed.iter().position(|&p| p == node).map(Node::Placed),
            borrowed => Some(borrowed),
        };
        let mut outline = Self {
            components: vec![(0, Vec::new()); placed.len()],
            parameters: self.parameters.iter().filter_map(|&node| rename(node)).collect(),
            interactions: BTreeSet::new(),
            has_duplicate: self.has_duplicate,
        };
        if self.has_duplicate {
            return outline;
        }
        let mut hidden_pairs = BTreeSet::new();
        for (ty, args) in &self.interactions {
            if let Some(visible) = args.iter().map(|&node| rename(node)).collect() {
                outline.interactions.insert((*ty, visible));
                continue;
            }
            for (_, others) in
                self.interactions.iter().filter(|other| other.0 == *ty && other.1 > *args)
            {
                let pairs = args.iter().zip(others).filter(|(a, b)| a != b);
                let must_meet: Option<BTreeSet<_>> =
                    pairs.map(|(&a, &b)| rename(a).zip(rename(b))).collect();
                hidden_pairs.extend(must_meet);
            }
        }
        for must_meet in hidden_pairs {
            let hidden = Node::Placed(outline.components.len());
            outline.components.push((0, Vec::new()));
            let (first, second): (Vec<Node>, Vec<Node>) = must_meet.into_iter().unzip();
            outline
                .interactions
                .extend([first, second].map(|args| (usize::MAX, [vec![hidden], args].concat())));
        }
        outline
    }

    /// The fragment of a sentence, which borrows nothing, as an instance.
    pub fn instance(&self) -> Instance {
        let component = |node: &Node| match *node {
            Node::Placed(component) => component,
            Node::Borrowed(_) => unreachable!("a sentence has no parameters"),
        };
        let interactions =
            self.interactions.iter().map(|(ty, args)| (*ty, args.iter().map(component).collect()));
        Instance { components: self.components.clone(), interactions: interactions.collect() }
    }
}
