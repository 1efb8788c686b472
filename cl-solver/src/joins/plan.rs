//! Makes the steps and the graph of a grammar.

use cl_core::grammar::{Body, Grammar, Join, Operand, ProductionId};
use cl_core::interner::Interner;
use cl_core::system::Var;
use cl_core::wording::grouped;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Leaf, Node};
use super::sizes::least_contexts;
use super::step::{Side, Step};
use crate::budget::{Exhausted, Meter};

/// The class of a subtree with no interface. One class for each component type follows it, then
/// one for each interface of the grammar, then one for each join that does not end its body.
const UNIT: usize = 0;

/// If more interfaces than this have equal parameters, they share one class. What the lazy engine
/// learns of one of those rules then serves them all, and it does not need a round for each.
const MOST_UNSHARED_INTERFACES: usize = 8;

/// The memory of a step apart from its variables, and that of an edge with its node.
const STEP_BYTES: usize = 1024;
const EDGE_BYTES: usize = 384;

pub(crate) struct Plan<'a> {
    pub grammar: &'a Grammar,
    /// For each class, how many variables its interface has. The nodes of one class share their
    /// views.
    pub widths: Vec<usize>,
    pub steps: Vec<Step>,
    /// For each body, its steps and what they join.
    pub chains: Vec<Chain>,
    /// The grammar's nonterminals come first, at their own positions.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The class of each interface of the grammar.
    interfaces: Vec<usize>,
    meter: Meter,
}

/// A body: `first`, then each step with the operand on its right. `None` is the empty subtree.
#[derive(Clone)]
pub(crate) struct Chain {
    pub first: Option<Operand>,
    pub links: Vec<(usize, Option<Operand>)>,
}

/// What makes two nodes the same, apart from being a nonterminal.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Leaf(Leaf),
    Join(usize, [usize; 2]),
}

impl<'a> Plan<'a> {
    pub fn new(grammar: &'a Grammar, meter: Meter) -> Result<Self, Exhausted> {
        let types = grammar.system().component_types().iter().map(|_| 1);
        let interfaces = grammar.interfaces().iter().map(|interface| interface.parameters.len());
        let widths: Vec<usize> = [0].into_iter().chain(types).chain(interfaces).collect();
        let mut plan = Self {
            grammar,
            widths,
            steps: Vec::new(),
            chains: Vec::new(),
            nodes: Vec::new(),
            edges: Vec::new(),
            interfaces: classes_of_interfaces(grammar),
            meter,
        };
        let mut bytes: usize = 0;
        // Bodies that differ only in interfaces of one class have the same steps.
        let mut by_shape = FxHashMap::default();
        for body in grammar.bodies() {
            let calls = body.calls.iter().map(|c| (plan.interfaces[c.interface.index()], &c.args));
            let parts =
                (&body.variables, &body.components, &body.interactions, Vec::from_iter(calls));
            let shape = (plan.interfaces[body.head.index()], parts, Vec::from_iter(body.written()));
            let first = *by_shape.entry(shape).or_insert(plan.chains.len());
            let chain = match plan.chains.get(first) {
                Some(known) => known.clone(),
                None => plan.chain(body, &mut bytes)?,
            };
            plan.chains.push(chain);
            bytes += body.components.iter().map(|atom| 3 * atom.locals.bytes()).sum::<usize>();
        }
        for nonterminal in grammar.nonterminals() {
            plan.add_node(plan.interfaces[nonterminal.interface.index()], None);
        }
        let mut shared: Interner<Identity> = Interner::default();
        for production in 0..grammar.productions().len() {
            plan.add_edges(ProductionId::new(production), &mut shared);
            plan.meter.tick(
                20 * plan.chains[grammar.productions()[production].body.index()].links.len(),
            )?;
            plan.meter.hold(plan.edges.len(), bytes + plan.edges.len() * EDGE_BYTES)?;
        }
        let contexts = least_contexts(&plan.nodes, &plan.edges);
        plan.nodes.iter_mut().zip(contexts).for_each(|(node, context)| node.context = context);
        Ok(plan)
    }

    fn chain(&mut self, body: &Body, bytes: &mut usize) -> Result<Chain, Exhausted> {
        let joins = body.joins(self.grammar);
        // A first join that checks and forgets nothing would only copy its operand.
        let first = joins.first().filter(|join| {
            let width = self.side(body, Some(join.operand)).variables.len();
            joins.len() > 1 && join.interactions.is_empty() && join.kept.len() == width
        });
        let first = first.map(|join| join.operand);
        let mut rest: Vec<Option<&Join>> = joins[first.iter().count()..].iter().map(Some).collect();
        if joins.is_empty() {
            rest.push(None);
        }

        let mut left = self.side(body, first);
        let mut links: Vec<(usize, Option<Operand>)> = Vec::new();
        for (index, &join) in rest.iter().enumerate() {
            let operand = join.map(|join| join.operand);
            let ends_body = index + 1 == rest.len();
            let class = if ends_body {
                self.interfaces[body.head.index()]
            } else {
                self.widths.push(join.map_or(0, |join| join.kept.len()));
                self.widths.len() - 1
            };
            let step = Step::new(body, [left, self.side(body, operand)], join, class, ends_body);
            let variables = step.kept.iter().map(|&v| (step.variables[v], step.places(v)));
            left = Side { class, variables: variables.collect() };
            links.push((self.steps.len(), operand));
            *bytes += STEP_BYTES + 64 * step.variables.len();
            self.meter.tick(20 + joins.len() + step.variables.len().pow(2) / 16)?;
            self.meter.hold(self.steps.len(), *bytes)?;
            self.steps.push(step);
        }
        Ok(Chain { first, links })
    }

    fn side(&self, body: &Body, operand: Option<Operand>) -> Side {
        let single = |var: Var, placed: bool| Side {
            class: 1 + body.variables[var.index()].index(),
            variables: vec![(var, placed)],
        };
        match operand {
            None => Side { class: UNIT, variables: Vec::new() },
            Some(Operand::Component(index)) => single(body.components[index].var, true),
            Some(Operand::Borrowed(var)) => single(var, false),
            Some(Operand::Call(index)) => {
                let call = &body.calls[index];
                let placed = self.grammar[call.interface].parameters.iter().map(|p| !p.borrowed);
                let class = self.interfaces[call.interface.index()];
                Side { class, variables: call.args.iter().copied().zip(placed).collect() }
            }
        }
    }

    fn add_node(&mut self, class: usize, leaf: Option<Leaf>) {
        self.nodes.push(Node { class, leaf, uses: Vec::new(), context: 0 });
    }

    fn add_edges(&mut self, id: ProductionId, shared: &mut Interner<Identity>) {
        let production = &self.grammar[id];
        let chain = production.body.index();
        let links = self.chains[chain].links.len();
        let first_class = self.steps[self.chains[chain].links[0].0].side_classes[0];
        let mut left = self.operand_node(id, self.chains[chain].first, first_class, shared);
        for index in 0..links {
            let (step, operand) = self.chains[chain].links[index];
            let Step { side_classes: [_, right_class], result_class, .. } = self.steps[step];
            let sides = [left, self.operand_node(id, operand, right_class, shared)];
            let last = index + 1 == links;
            if last {
                left = production.head.index();
            } else {
                left =
                    self.grammar.nonterminals().len() + shared.intern(Identity::Join(step, sides));
                if left < self.nodes.len() {
                    continue;
                }
                self.add_node(result_class, None);
            }
            for (side, node) in sides.into_iter().enumerate() {
                self.nodes[node].uses.push((self.edges.len(), side));
            }
            self.edges.push(Edge { step, sides, result: left, production: last.then_some(id) });
        }
    }

    fn operand_node(
        &mut self,
        production: ProductionId,
        operand: Option<Operand>,
        class: usize,
        shared: &mut Interner<Identity>,
    ) -> usize {
        let production = &self.grammar[production];
        let body = &self.grammar[production.body];
        let leaf = match operand {
            Some(Operand::Call(index)) => return production.callees[index].index(),
            Some(Operand::Component(index)) => {
                Leaf::Placed(body.components[index].ty, body.components[index].locals.clone())
            }
            Some(Operand::Borrowed(var)) => Leaf::Borrowed(body.variables[var.index()]),
            None => Leaf::Empty,
        };
        let node = self.grammar.nonterminals().len() + shared.intern(Identity::Leaf(leaf.clone()));
        if node == self.nodes.len() {
            self.add_node(class, Some(leaf));
        }
        node
    }
}

fn classes_of_interfaces(grammar: &Grammar) -> Vec<usize> {
    let first = 1 + grammar.system().component_types().len();
    let mut classes: Vec<usize> = (first..first + grammar.interfaces().len()).collect();
    let interfaces = grammar.interfaces().iter().map(|interface| &interface.parameters);
    for (_, equal) in
        grouped(interfaces.zip(0..)).iter().filter(|(_, a)| a.len() > MOST_UNSHARED_INTERFACES)
    {
        equal.iter().for_each(|&interface| classes[interface] = first + equal[0]);
    }
    classes
}
