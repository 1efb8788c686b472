//! Turns formulas into clauses and bounds, as far as they are asked about.
//!
//! A conjunction gets a Boolean variable, and clauses only for the signs with which it occurs (the
//! encoding of Plaisted and Greenbaum).

use rustc_hash::FxHashMap;

use super::certificate::Rule;
use super::formulas::{Formula, Formulas, Node};
use super::linear::{Linear, Var};
use super::model::slot;
use super::simplex::Simplex;
use super::tableau::Terms;
use crate::sat::{Cdcl, Literal};

/// What a Boolean variable stands for.
pub(super) enum Meaning {
    Boolean,
    AtMost {
        column: usize,
        bound: i128,
    },
    /// A conjunction. An inequality whose factors have a common divisor is one too, with a single
    /// part: `2x <= 3` has the part `x <= 1`.
    And(Box<[Literal]>),
}

pub(super) struct Encoding {
    pub cdcl: Cdcl<Rule>,
    pub simplex: Simplex,
    /// By Boolean variable.
    pub meanings: Vec<Meaning>,
    /// By Boolean variable, too.
    nodes: Vec<Formula>,
    /// By literal: whether the clauses that follow from it are there.
    pub is_loaded: Vec<bool>,
    /// By node.
    literals: Vec<Option<Literal>>,
    /// The variables with their columns, in the order of the columns.
    pub unknowns: Vec<(Var, usize)>,
    /// By variable.
    columns: Vec<Option<usize>>,
    /// The column of each sum of multiples that some atom bounds.
    slacks: FxHashMap<Terms, usize>,
    /// By column: its atoms, by rising bound.
    atoms: Vec<Vec<(i128, Literal)>>,
    /// Variables that have a column, but whose axioms are still to be added.
    unaxiomatised: Vec<Var>,
}

impl Encoding {
    pub fn new(keeps_log: bool) -> Self {
        Self {
            cdcl: Cdcl::new(keeps_log),
            simplex: Simplex::default(),
            meanings: Vec::new(),
            nodes: Vec::new(),
            is_loaded: Vec::new(),
            literals: Vec::new(),
            unknowns: Vec::new(),
            columns: Vec::new(),
            slacks: FxHashMap::default(),
            atoms: Vec::new(),
            unaxiomatised: Vec::new(),
        }
    }

    pub fn formula(&self, literal: Literal) -> Formula {
        self.nodes[literal.variable()].negated_if(literal.is_negated())
    }

    pub fn bytes(&self) -> usize {
        let simplex = 48 * self.simplex.tableau.size + 400 * self.simplex.column_count();
        self.cdcl.bytes + simplex + 8 * self.literals.len() + 64 * self.meanings.len()
    }

    /// The literal of a formula, with all clauses that make the formula hold if it is true.
    pub fn load(&mut self, formulas: &mut Formulas, formula: Formula) -> Literal {
        let literal = self.literal(formulas, formula);
        if self.is_loaded[literal.index()] {
            return literal;
        }
        let mut pending = vec![literal];
        loop {
            if let Some(next) = pending.pop() {
                self.add_consequences(formulas, next, &mut pending);
            } else if let Some(var) = self.unaxiomatised.pop() {
                let axiom = self.literal(formulas, formulas.axiom(var));
                self.cdcl.add_clause(&[axiom], Rule::Axiom(var));
                pending.push(axiom);
            } else {
                return literal;
            }
        }
    }

    fn add_consequences(&mut self, formulas: &Formulas, literal: Literal, next: &mut Vec<Literal>) {
        if std::mem::replace(&mut self.is_loaded[literal.index()], true) {
            return;
        }
        let Meaning::And(parts) = &self.meanings[literal.variable()] else { return };
        let parts = parts.iter().map(|part| part.negated_if(literal.is_negated()));
        next.extend(parts.clone().rev());
        if let Node::AtMostZero(term) = formulas.node(self.nodes[literal.variable()]) {
            let clause: Vec<Literal> = [!literal].into_iter().chain(parts).collect();
            self.cdcl.add_clause(&clause, Rule::Farkas(vec![1, term.common_divisor()]));
        } else if literal.is_negated() {
            let clause: Vec<Literal> = [!literal].into_iter().chain(parts).collect();
            self.cdcl.add_clause(&clause, Rule::AndIntroduction);
        } else {
            parts.for_each(|part| self.cdcl.add_clause(&[!literal, part], Rule::AndElimination));
        }
    }

    fn literal(&mut self, formulas: &mut Formulas, formula: Formula) -> Literal {
        let known = *slot(&mut self.literals, formula.index());
        let literal = known.unwrap_or_else(|| self.add_variable(formulas, formula.positive()));
        literal.negated_if(formula.is_negated())
    }

    fn add_variable(&mut self, formulas: &mut Formulas, node: Formula) -> Literal {
        let meaning = match formulas.node(node) {
            Node::Boolean => Meaning::Boolean,
            Node::And(parts) => {
                Meaning::And(parts.clone().iter().map(|&p| self.literal(formulas, p)).collect())
            }
            Node::AtMostZero(term) if term.common_divisor() > 1 => {
                let tight = formulas.le(tightened(term), 0);
                Meaning::And([self.literal(formulas, tight)].into())
            }
            Node::AtMostZero(term) => {
                Meaning::AtMost { column: self.column(term), bound: -i128::from(term.constant()) }
            }
        };
        let literal = self.cdcl.add_variables(1);
        self.cdcl.work += 20;
        if let Meaning::AtMost { column, bound } = meaning {
            self.link_atom(column, bound, literal);
        }
        self.meanings.push(meaning);
        self.nodes.push(node);
        self.is_loaded.extend([false; 2]);
        self.literals[node.index()] = Some(literal);
        literal
    }

    /// Adds the clauses that lead from the next stricter atom of a column to this one, and from this
    /// one to the next weaker.
    fn link_atom(&mut self, column: usize, bound: i128, atom: Literal) {
        let atoms = &mut self.atoms[column];
        let at = atoms.partition_point(|&(other, _)| other < bound);
        atoms.insert(at, (bound, atom));
        for pair in atoms[at.saturating_sub(1)..atoms.len().min(at + 2)].windows(2) {
            self.cdcl.add_clause(&[!pair[0].1, pair[1].1], Rule::Farkas(vec![1, 1]));
        }
    }

    /// The column that stands for a term without its constant.
    fn column(&mut self, term: &Linear) -> usize {
        let terms = term.terms().iter().map(|&(var, factor)| (self.unknown(var), factor.into()));
        let mut terms: Terms = terms.collect();
        self.cdcl.work += 10 + 3 * terms.len();
        if let [(unknown, 1)] = terms[..] {
            return unknown;
        }
        terms.sort_unstable();
        *self.slacks.entry(terms).or_insert_with_key(|terms| {
            self.atoms.push(Vec::new());
            self.simplex.add_column(terms.clone())
        })
    }

    fn unknown(&mut self, var: Var) -> usize {
        *slot(&mut self.columns, var.index()).get_or_insert_with(|| {
            let column = self.simplex.add_column(Terms::new());
            self.atoms.push(Vec::new());
            self.unknowns.push((var, column));
            self.unaxiomatised.push(var);
            column
        })
    }
}

/// A term with coprime factors that is at most 0 for the same integers: `2x - 3` gives `x - 1`.
fn tightened(term: &Linear) -> Linear {
    // The first factor is positive, so the divisor fits, and no quotient is larger than its dividend.
    let divisor = term.common_divisor() as i64;
    let constant = term.constant().div_euclid(divisor) + i64::from(term.constant() % divisor != 0);
    Linear::of(term.terms().iter().map(|&(var, factor)| (var, factor / divisor))) + constant
}
