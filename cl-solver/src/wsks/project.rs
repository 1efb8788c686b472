//! Projection: an automaton guesses some tracks, and the subset construction follows every guess.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::allocation::Allocation;
use super::automaton::{Automaton, LEFT, RIGHT, Setting};
use super::construction::{Construction, build};
use super::diagram::{Branch, Kind, Node, Track, append};
use super::numbering::Numbering;
use super::sets::SetDiagrams;
use super::simulation::Simulation;
use crate::budget::{Budget, Exhausted};

/// With no more states than this, there is nothing to prune.
const FEW_STATES: usize = 24;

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
    /// What each node of `sets` has become, with states at its leaves.
    images: FxHashMap<Node, Node>,
    branches: Vec<Branch>,
    simulation: Option<Simulation>,
    /// The work after which the simulation is computed.
    patience: u64,
    budget: &'a Budget,
}

/// Accepts the trees that `inner` accepts for some value of the tracks, which are in order.
pub(super) fn project(
    inner: &Automaton,
    tracks: &[Track],
    setting: Setting<'_>,
) -> Result<Automaton, Exhausted> {
    let mut sets = SetDiagrams::new(inner, Allocation::new(setting.budget));
    let guessed = sets.guess(inner, tracks)?;
    let mut projection = Projection {
        inner,
        guessed,
        patience: sets.allocation.worked().saturating_add(Simulation::cost(inner, setting.budget)),
        sets,
        simulation: None,
        states: Numbering::default(),
        roles: Default::default(),
        rows: Vec::new(),
        images: FxHashMap::default(),
        branches: Vec::new(),
        budget: setting.budget,
    };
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
            self.sets.allocation.work(lefts.len() * rights.len())?;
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
        let roles = self.sets.members(set).iter().map(|&state| self.inner.state(state).roles[side]);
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
        let column = &self.guessed[inner_right as usize..];
        let node = self.sets.union(lefts.map(|&l| column[l as usize * self.inner.roles[RIGHT]]))?;
        self.rows[left as usize][inner_right as usize] = Some(node);
        Ok(node)
    }

    /// Copies a diagram of sets, and makes each of its sets a state.
    fn adopt(&mut self, node: Node) -> Result<Node, Exhausted> {
        if let Some(&image) = self.images.get(&node) {
            return Ok(image);
        }
        self.sets.allocation.entry(2 * size_of::<Branch>())?;
        let image = match node.kind() {
            Kind::Leaf(set) => {
                let set = self.pruned(set)?;
                Node::leaf(self.states.number(set))
            }
            Kind::Branch(index) => {
                let Branch { track, low, high } = self.sets.branches()[index];
                let (low, high) = (self.adopt(low)?, self.adopt(high)?);
                append(&mut self.branches, Branch { track, low, high })
            }
        };
        self.images.insert(node, image);
        Ok(image)
    }

    /// A set that is as good as this one. Most projections are over before a simulation would pay,
    /// so it is computed only once they have cost as much.
    fn pruned(&mut self, set: u32) -> Result<u32, Exhausted> {
        let costly = self.found() > FEW_STATES && self.sets.allocation.worked() > self.patience;
        if costly && self.simulation.is_none() {
            let simulation = Simulation::new(self.inner, &self.guessed, &self.sets, self.budget)?;
            self.simulation = Some(simulation);
        }
        let Some(simulation) = &mut self.simulation else { return Ok(set) };
        let best = simulation.best(self.sets.members(set))?;
        self.sets.set(best)
    }
}

impl Construction for Projection<'_> {
    fn found(&self) -> usize {
        self.states.items().len()
    }

    fn accepts(&self, state: u32) -> bool {
        self.sets.members(self.states[state]).iter().any(|&state| self.inner.state(state).accepting)
    }

    fn role(&mut self, state: u32, side: usize) -> Result<u32, Exhausted> {
        let roles = self.inner_roles(self.states[state], side);
        if let Some(role) = self.roles[side].find(&roles[..]) {
            return Ok(role);
        }
        self.sets.allocation.allocate(size_of_val(&*roles) + 128)?;
        if side == LEFT {
            self.sets.allocation.allocate(self.inner.roles[RIGHT] * size_of::<Option<Node>>())?;
            self.rows.push(vec![None; self.inner.roles[RIGHT]]);
        }
        Ok(self.roles[side].number(roles.into()))
    }

    fn transition(&mut self, left: u32, right: u32) -> Result<Node, Exhausted> {
        let rights = Rc::clone(&self.roles[RIGHT][right]);
        let rows = rights.iter().map(|&right| self.row(left, right));
        let rows = rows.collect::<Result<Vec<Node>, _>>()?;
        let node = self.sets.union(rows)?;
        self.adopt(node)
    }

    fn allocation(&mut self) -> &mut Allocation {
        &mut self.sets.allocation
    }

    fn finish(self) -> Vec<Branch> {
        self.branches
    }
}
