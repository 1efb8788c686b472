//! The usual architectures, as specs whose components have no behaviour yet.
//!
//! The nodes are `C0`, and start in `s0`, except that the first may start in `s1`. A hub is `C1`.

use crate::rng::Rng;
use crate::spec::{
    Atom, Call, ComponentType, Expr, Filter, Formula, Parameter, Part, Predicate, Repeat, Rule,
    Spec,
};

const NODE: usize = 0;
const HUB: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Ring,
    Line,
    Star,
    /// A ring with a hub.
    Wheel,
    Tree,
    /// Nodes, and perhaps a hub, that no atom joins.
    Crowd,
    /// Any number of stars, side by side.
    Clusters,
}

/// Where the atoms of an interaction type go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wire {
    /// On each node alone.
    Node,
    /// Between a node and the next. In a tree, that is each child, or the one on this side.
    Edge { backward: bool, side: Option<usize> },
    /// Between a node and its hub.
    Spoke { backward: bool },
}

struct Builder {
    wires: Vec<Wire>,
    has_hub: bool,
}

pub fn skeleton(rng: &mut Rng, shape: Shape) -> Spec {
    use Shape::*;
    let has_hub = matches!(shape, Star | Wheel | Clusters) || (shape == Crowd && rng.chance(50));
    let wires = (0..if shape == Crowd { rng.below(2) } else { rng.within(2..=4) }).map(|number| {
        let side = (shape == Tree && rng.chance(30)).then(|| rng.below(2));
        let backward = rng.chance(35);
        match shape {
            _ if shape == Crowd || (number > 1 && rng.chance(15)) => Wire::Node,
            Star | Clusters => Wire::Spoke { backward },
            Wheel if number % 2 == 1 => Wire::Spoke { backward },
            _ => Wire::Edge { backward, side },
        }
    });
    let builder = Builder { wires: wires.collect(), has_hub };
    let interactions = builder.wires.iter().map(|wire| {
        let types = match wire {
            Wire::Node => vec![NODE],
            Wire::Edge { .. } => vec![NODE, NODE],
            Wire::Spoke { backward } => directed(NODE, HUB, *backward),
        };
        types.into_iter().map(|ty| Part::named(ty, 0)).collect()
    });
    let mut spec = Spec {
        components: vec![ComponentType::default(); 1 + usize::from(has_hub)],
        interactions: interactions.collect(),
        ..Spec::default()
    };
    let first_state = usize::from(rng.chance(if has_hub { 40 } else { 85 }));
    match shape {
        Ring | Wheel => builder.row(&mut spec, first_state, true),
        Line => builder.row(&mut spec, first_state, false),
        Star => builder.star(&mut spec, first_state),
        Tree => builder.tree(&mut spec, first_state),
        Crowd | Clusters => builder.repeated(&mut spec, rng, shape == Clusters),
    }
    spec
}

fn directed(from: usize, to: usize, backward: bool) -> Vec<usize> {
    if backward { vec![to, from] } else { vec![from, to] }
}

/// `P0` on these variables, and on the hub.
fn call(args: &[usize], hub: Option<usize>) -> Call {
    Call { predicate: 0, indices: Vec::new(), args: args.iter().copied().chain(hub).collect() }
}

fn place(var: usize, ty: usize, state: usize) -> Atom {
    Atom::Component(var, Filter::plain(ty, vec![state]))
}

impl Builder {
    /// A formula with so many variables for nodes, and then one for the hub.
    fn formula(&self, nodes: usize) -> (Formula, Option<usize>) {
        let mut formula = Formula { variables: vec![NODE; nodes], ..Formula::default() };
        let hub = self.has_hub.then(|| formula.variable(HUB));
        (formula, hub)
    }

    /// A node, with the interactions that it has alone or with its hub.
    fn node(&self, var: usize, state: usize, hub: Option<usize>) -> Vec<Atom> {
        let wires = self.wires.iter().enumerate().filter_map(|(ty, wire)| match wire {
            Wire::Node => Some(Atom::Interaction(ty, vec![var])),
            Wire::Spoke { backward } => Some(Atom::Interaction(ty, directed(var, hub?, *backward))),
            Wire::Edge { .. } => None,
        });
        [place(var, NODE, state)].into_iter().chain(wires).collect()
    }

    /// The interactions between two nodes. In a tree, `on` is the side of the child `to`.
    fn edge(&self, from: usize, to: usize, on: usize) -> Vec<Atom> {
        let wires = self.wires.iter().enumerate().filter_map(|(ty, wire)| match *wire {
            Wire::Edge { backward, side } if side.is_none_or(|side| side == on) => {
                Some(Atom::Interaction(ty, directed(from, to, backward)))
            }
            _ => None,
        });
        wires.collect()
    }

    /// Declares `P0`, with so many parameters for nodes and a borrowed one for the hub. Its base case
    /// places one node, which stands for all of those parameters: `P0(x, x) <- C0@s0(x)`.
    fn predicate(&self, spec: &mut Spec, nodes: usize) {
        let mut parameters = vec![Parameter { ty: NODE, borrowed: false }; nodes];
        parameters.extend(self.has_hub.then_some(Parameter { ty: HUB, borrowed: true }));
        spec.predicates.push(Predicate { indices: 0, parameters });
        let (mut body, hub) = self.formula(1);
        body.atoms = self.node(0, 0, hub);
        spec.rules.push(Rule { head: call(&vec![0; nodes], hub), body });
    }

    /// Places the hub, and makes the formula the sentence.
    fn sentence(&self, spec: &mut Spec, mut formula: Formula, hub: Option<usize>) {
        formula.atoms.splice(0..0, hub.map(|hub| place(hub, HUB, 0)));
        spec.sentence = formula;
    }

    fn row(&self, spec: &mut Spec, first_state: usize, closed: bool) {
        self.predicate(spec, 2);
        let (mut body, hub) = self.formula(3);
        let rest = vec![Atom::Call(call(&[1, 2], hub))];
        let atoms = |state| [self.node(0, state, hub), self.edge(0, 1, 0), rest.clone()].concat();
        body.atoms = atoms(0);
        spec.rules.push(Rule { head: call(&[0, 2], hub), body: body.clone() });
        body.atoms =
            [atoms(first_state), if closed { self.edge(2, 0, 0) } else { Vec::new() }].concat();
        self.sentence(spec, body, hub);
    }

    fn star(&self, spec: &mut Spec, first_state: usize) {
        self.predicate(spec, 0);
        let (mut body, hub) = self.formula(1);
        let atoms = |state| [self.node(0, state, hub), vec![Atom::Call(call(&[], hub))]].concat();
        body.atoms = atoms(0);
        spec.rules.push(Rule { head: call(&[], hub), body: body.clone() });
        body.atoms = atoms(first_state);
        self.sentence(spec, body, hub);
    }

    fn tree(&self, spec: &mut Spec, first_state: usize) {
        self.predicate(spec, 1);
        let (mut body, _) = self.formula(3);
        let child =
            |on| [self.edge(0, on + 1, on), vec![Atom::Call(call(&[on + 1], None))]].concat();
        let atoms = |state| [self.node(0, state, None), child(0), child(1)].concat();
        body.atoms = atoms(0);
        spec.rules.push(Rule { head: call(&[0], None), body: body.clone() });
        body.atoms = atoms(first_state);
        self.sentence(spec, body, None);
    }

    fn repeated(&self, spec: &mut Spec, rng: &mut Rng, nested: bool) {
        let mut repeat = |own, atoms| {
            let least = Expr::Number(rng.pick(&[0, 1, 1, 1]));
            Atom::Repeat(Repeat { least, most: None, own, atoms })
        };
        let (mut body, hub) = self.formula(1);
        body.atoms = vec![repeat(vec![0], self.node(0, 0, hub))];
        self.sentence(spec, body, hub);
        if nested {
            let cluster = std::mem::take(&mut spec.sentence.atoms);
            spec.sentence.atoms = vec![repeat(Vec::from_iter(hub), cluster)];
        } else if rng.chance(40) {
            let first = spec.sentence.variable(NODE);
            spec.sentence.atoms.extend(self.node(first, 1, hub));
        }
    }
}
