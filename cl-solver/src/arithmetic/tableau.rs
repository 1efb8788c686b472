//! The simplex tableau: each basic unknown as a combination of the nonbasic columns.
//!
//! A *column* is an unknown, or a *slack* that stands for a sum of multiples of unknowns. Only basic
//! unknowns have rows. A basic slack's row is worked out when its bound is broken, so the many
//! inequalities that hold anyway cost a pivot nothing.
//!
//! Nonbasic columns have whole values, since every bound is whole.

use super::exact::{Fraction, Overflow, add, divide, gcd, lcm, mul};

/// Multiples of columns, sorted by column, with no factor 0.
pub(super) type Terms = Vec<(usize, i128)>;

/// `denominator * column = terms`, with a positive denominator.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub denominator: i128,
    pub terms: Terms,
}

impl Row {
    fn factor(&self, column: usize) -> Option<i128> {
        let at = self.terms.binary_search_by_key(&column, |&(column, _)| column).ok()?;
        Some(self.terms[at].1)
    }

    fn reduce(&mut self) {
        let mut common = self.denominator;
        for &(_, factor) in &self.terms {
            if common == 1 {
                return;
            }
            common = gcd(factor, common);
        }
        if common > 1 {
            self.denominator /= common;
            self.terms.iter_mut().for_each(|(_, factor)| *factor = divide(*factor, common));
        }
    }
}

#[derive(Default)]
struct Column {
    /// For a slack, what it stands for.
    definition: Terms,
    is_basic: bool,
    row: Option<Row>,
    /// The unknowns whose rows have this column, and perhaps some whose rows no longer do.
    users: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Tableau {
    columns: Vec<Column>,
    /// Not kept up for basic slacks.
    values: Vec<Fraction>,
    /// The unknowns whose values have changed, for the caller to take.
    pub changed: Vec<usize>,
    /// The work done, for the caller to take.
    pub work: usize,
    /// How many terms all rows and definitions have.
    pub size: usize,
    /// An allocation for the next row to reuse.
    spare: Terms,
    /// A factor for each column, all 0 between calls.
    sums: Vec<i128>,
}

impl Tableau {
    /// Adds a slack, or an unknown if there are no terms.
    pub fn add_column(&mut self, definition: Terms) -> usize {
        self.size += definition.len();
        let is_basic = !definition.is_empty();
        self.columns.push(Column { definition, is_basic, ..Column::default() });
        self.values.push(Fraction::whole(0));
        self.sums.push(0);
        self.columns.len() - 1
    }

    /// Forgets all pivots, and sets every unknown to 0.
    pub fn reset(&mut self) {
        let Self { columns, .. } = std::mem::take(self);
        for column in columns {
            self.add_column(column.definition);
        }
    }

    pub fn definition(&self, column: usize) -> &[(usize, i128)] {
        &self.columns[column].definition
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.columns[column].is_basic
    }

    /// About how many rows a pivot on this column would rewrite.
    pub fn user_count(&self, column: usize) -> usize {
        self.columns[column].users.len()
    }

    #[inline]
    pub fn value(&self, column: usize) -> Result<Fraction, Overflow> {
        match &self.columns[column] {
            Column { is_basic: true, row: None, definition, .. } => self.sum(definition),
            _ => Ok(self.values[column]),
        }
    }

    /// The value of terms that have no basic slack.
    #[inline]
    pub fn sum(&self, terms: &[(usize, i128)]) -> Result<Fraction, Overflow> {
        let mut sum = Fraction::whole(0);
        for &(column, factor) in terms {
            let value = self.values[column];
            if value.numerator != 0 {
                sum = sum.plus(factor, value)?;
            }
        }
        Ok(sum)
    }

    /// The row of a basic column.
    pub fn row(&mut self, column: usize) -> Result<Row, Overflow> {
        let Column { definition, row, .. } = &self.columns[column];
        if let Some(row) = row {
            return Ok(row.clone());
        }
        let mut rows = definition.iter().filter_map(|&(u, _)| self.columns[u].row.as_ref());
        let denominator = rows.try_fold(1, |so_far, row| lcm(so_far, row.denominator))?;
        let mut touched: Vec<usize> = Vec::new();
        for &(unknown, factor) in definition {
            let itself = [(unknown, 1)];
            let (scale, terms) = match &self.columns[unknown].row {
                Some(row) if row.denominator == denominator => (1, &row.terms[..]),
                Some(row) => (denominator / row.denominator, &row.terms[..]),
                None => (denominator, &itself[..]),
            };
            let scale = mul(scale, factor)?;
            self.work += 1 + terms.len() / 2;
            for &(column, factor) in terms {
                if self.sums[column] == 0 {
                    touched.push(column);
                }
                self.sums[column] = add(self.sums[column], mul(scale, factor)?)?;
            }
        }
        touched.sort_unstable();
        self.work += 8 + touched.len();
        let terms = touched.into_iter().map(|c| (c, std::mem::take(&mut self.sums[c])));
        let mut row = Row { denominator, terms: terms.filter(|&(_, sum)| sum != 0).collect() };
        row.reduce();
        Ok(row)
    }

    /// Gives a nonbasic column another value.
    pub fn shift(&mut self, column: usize, value: i128) -> Result<(), Overflow> {
        let step = add(value, -self.values[column].numerator)?;
        self.set_value(column, Fraction::whole(value));
        let users = self.take_users(column);
        for &(user, factor) in &users {
            let row = self.columns[user].row.as_ref().expect("a user has a row");
            let value = self.values[user].plus(factor, Fraction::new(step, row.denominator))?;
            self.set_value(user, value);
        }
        self.columns[column].users.extend(users.iter().map(|&(user, _)| user));
        Ok(())
    }

    /// Makes `leaving`, whose row this is, nonbasic with the given value, and `entering` basic.
    pub fn pivot(
        &mut self,
        leaving: usize,
        value: i128,
        mut row: Row,
        entering: usize,
    ) -> Result<(), Overflow> {
        let at = row.terms.partition_point(|&(column, _)| column < entering);
        let (_, factor) = row.terms.remove(at);
        let at = row.terms.partition_point(|&(column, _)| column < leaving);
        row.terms.insert(at, (leaving, -row.denominator));
        row.denominator = factor.abs();
        if factor > 0 {
            row.terms.iter_mut().for_each(|(_, factor)| *factor = -*factor);
        }
        self.size -= self.columns[leaving].row.take().map_or(0, |old| old.terms.len());
        self.columns[leaving].is_basic = false;
        self.columns[entering].is_basic = true;
        self.set_value(leaving, Fraction::whole(value));
        for (user, factor) in self.take_users(entering) {
            self.eliminate(user, entering, factor, &row)?;
        }
        if self.columns[entering].definition.is_empty() {
            row.terms.iter().for_each(|&(column, _)| self.columns[column].users.push(entering));
            self.install(entering, row)?;
        }
        Ok(())
    }

    /// Puts `solved`, the row of `column`, in the place of that column in the row of `user`.
    fn eliminate(
        &mut self,
        user: usize,
        column: usize,
        factor: i128,
        solved: &Row,
    ) -> Result<(), Overflow> {
        let old = self.columns[user].row.take().expect("a user has a row");
        let Fraction { numerator: theirs, denominator: ours } =
            Fraction::new(factor, solved.denominator);
        let mut terms = std::mem::take(&mut self.spare);
        terms.clear();
        let mut kept = old.terms.iter().filter(|&&(c, _)| c != column).peekable();
        for &(next, factor) in &solved.terms {
            while let Some(&(earlier, factor)) = kept.next_if(|&&(c, _)| c < next) {
                terms.push((earlier, mul(ours, factor)?));
            }
            let mut sum = mul(theirs, factor)?;
            match kept.next_if(|&&(c, _)| c == next) {
                Some(&(_, factor)) => sum = add(sum, mul(ours, factor)?)?,
                None => self.columns[next].users.push(user),
            }
            if sum != 0 {
                terms.push((next, sum));
            }
        }
        for &(later, factor) in kept {
            terms.push((later, mul(ours, factor)?));
        }
        let mut row = Row { denominator: mul(old.denominator, ours)?, terms };
        row.reduce();
        self.size -= old.terms.len();
        self.work += old.terms.len() + solved.terms.len();
        self.spare = old.terms;
        self.install(user, row)
    }

    fn install(&mut self, unknown: usize, row: Row) -> Result<(), Overflow> {
        let value = Fraction::new(self.sum(&row.terms)?.numerator, row.denominator);
        self.set_value(unknown, value);
        self.work += 4;
        self.size += row.terms.len();
        self.columns[unknown].row = Some(row);
        Ok(())
    }

    fn set_value(&mut self, column: usize, value: Fraction) {
        let old = std::mem::replace(&mut self.values[column], value);
        if old != value && self.columns[column].definition.is_empty() {
            self.changed.push(column);
        }
    }

    /// Empties the list of a column's users, and returns the true ones with their factors.
    fn take_users(&mut self, column: usize) -> Terms {
        let mut users = std::mem::take(&mut self.columns[column].users);
        self.work += 4 + 2 * users.len();
        users.sort_unstable();
        users.dedup();
        let factor = |user: usize| Some((user, self.columns[user].row.as_ref()?.factor(column)?));
        let found = users.drain(..).filter_map(factor).collect();
        self.columns[column].users = users;
        found
    }
}
