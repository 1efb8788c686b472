//! The Cartesian product.

/// Every way to take one item of each list.
pub fn product<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |rows, list| {
        let longer = |row: &Vec<T>| -> Vec<Vec<T>> {
            list.iter().map(|item| row.iter().chain([item]).cloned().collect()).collect()
        };
        rows.iter().flat_map(longer).collect()
    })
}
