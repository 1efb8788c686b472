//! Projection: an automaton guesses some tracks, and the subset construction follows every guess.

use std::rc::Rc;

use super::automaton::{Automaton, Construction, LEFT, RIGHT, Setting, build};
use super::diagram::{Branch, Kind, Node, Track, append};
use super::gauge::Gauge;
use super::numbering::Numbering;
use super::sets::SetDiagrams;
use crate::budget::Exhausted;

struct Projection<'a> {
    inner: &'a Automaton,
    sets: SetDiagrams,
    /// The inner table with the tracks guessed.
    guessed: Vec<Node>,
    /// Each state is a set of inner states, and each role a set of inner roles.
    states: Numbering<u32>,
    roles: [Numbering<Rc<[u32]>>; 2],
    /// For a left role and an inner right role, the union of their transitions.
    rows: Vec<Vec<Option<Node>>>,
    /// What each branch of `sets` has become, with states at its leaves.
    images: Vec<Option<Node>>,
    branches: Vec<Branch>,
}

/// Accepts the trees that `inner` accepts for some value of the tracks, which are in order.
pub(super) fn project(
    inner: &Automaton,
    tracks: &[Track],
    setting: Setting<'_>,
) -> Result<Automaton, Exhausted> {
    let mut sets = SetDiagrams::new(inner, Gauge::new(setting.budget));
    let guessed = sets.guess(inner, tracks)?;
    let (states, roles, rows, images, branches) = Default::default();
    let mut projection = Projection { inner, sets, guessed, states, roles, rows, images, branches };
    let blank = projection.blank(setting)?;
    projection.states.number(blank);
    build(projection, setting)
}

impl Projection<'_> {
    /// The guessed sets may reach below the others, so the blank tree has every state that the
    /// guessed tracks alone can lead to.
    fn blank(&mut self, setting: Setting<'_>) -> Result<u32, Exhausted> {
        let mut blank = self.sets.singleton(0)?;
        loop {
            let lefts = self.inner_roles(blank, LEFT);
            let rights = if setting.arity == 1 { vec![0] } else { self.inner_roles(blank, RIGHT) };
            let mut reached = vec![Node::leaf(blank)];
            self.sets.gauge.work(lefts.len() * rights.len())?;
            for &left in &lefts {
                let row = rights.iter().map(|&right| self.guessed(left, right));
                reached.extend(row.map(|node| Node::leaf(node.at_zero(self.sets.branches()))));
                reached.sort_unstable();
                reached.dedup();
            }
            let next = self.sets.union(reached)?.at_zero(&[]);
            if next == blank {
                return Ok(blank);
            }
            blank = next;
        }
    }

    fn guessed(&self, left: u32, right: u32) -> Node {
        self.guessed[left as usize * self.inner.roles[RIGHT] + right as usize]
    }

    fn inner_roles(&self, set: u32, side: usize) -> Vec<u32> {
        let useless = self.inner.sink(false).roles[side];
        let roles = self.sets.members(set).map(|state| self.inner.state(state).roles[side]);
        let mut roles: Vec<u32> = roles.filter(|&role| Some(role) != useless).collect();
        roles.sort_unstable();
        roles.dedup();
        roles
    }

    fn row(&mut self, left: u32, inner_right: u32) -> Result<Node, Exhausted> {
        if let Some(node) = self.rows[left as usize][inner_right as usize] {
            return Ok(node);
        }
        let lefts = self.roles[LEFT][left].iter();
        let nodes: Vec<Node> = lefts.map(|&left| self.guessed(left, inner_right)).collect();
        let node = self.sets.union(nodes)?;
        self.rows[left as usize][inner_right as usize] = Some(node);
        Ok(node)
    }

    /// Copies a diagram of sets, and makes each of its sets a state.
    fn adopt(&mut self, node: Node) -> Node {
        let index = match node.kind() {
            Kind::Leaf(set) => return Node::leaf(self.states.number(set)),
            Kind::Branch(index) => index,
        };
        self.images[index].unwrap_or_else(|| {
            let Branch { track, low, high } = self.sets.branches()[index];
            let (low, high) = (self.adopt(low), self.adopt(high));
            *self.images[index].insert(append(&mut self.branches, Branch { track, low, high }))
        })
    }
}

impl Construction for Projection<'_> {
    fn found(&self) -> usize {
        self.states.items().len()
    }

    fn accepts(&self, state: u32) -> bool {
        self.sets.members(self.states[state]).any(|state| self.inner.state(state).accepting)
    }

    fn role(&mut self, state: u32, side: usize) -> Result<u32, Exhausted> {
        let roles = self.inner_roles(self.states[state], side);
        if let Some(role) = self.roles[side].find(&roles[..]) {
            return Ok(role);
        }
        self.sets.gauge.allocate(size_of_val(&*roles) + 128)?;
        if side == LEFT {
            self.sets.gauge.allocate(self.inner.roles[RIGHT] * size_of::<Option<Node>>())?;
            self.rows.push(vec![None; self.inner.roles[RIGHT]]);
        }
        Ok(self.roles[side].number(roles.into()))
    }

    fn transition(&mut self, left: u32, right: u32) -> Result<Node, Exhausted> {
        let rights = Rc::clone(&self.roles[RIGHT][right]);
        let rows = rights.iter().map(|&right| self.row(left, right));
        let rows = rows.collect::<Result<Vec<Node>, _>>()?;
        let node = self.sets.union(rows)?;
        self.images.resize(self.sets.branches().len(), None);
        Ok(self.adopt(node))
    }

    fn gauge(&mut self) -> &mut Gauge {
        &mut self.sets.gauge
    }

    fn finish(self) -> Vec<Branch> {
        self.branches
    }
}
