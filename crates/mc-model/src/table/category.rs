//! A column of labels that repeat.

use std::collections::HashMap;

/// A table's column of text whose labels repeat, such as a species or a country.
///
/// ```
/// let isles = mc_model::Category::new("isle", [Some("Dream"), None, Some("Biscoe"), Some("Dream")]);
/// assert_eq!(isles.labels(), ["Dream", "Biscoe"]);
/// assert_eq!((isles.get(1), isles.get(3)), (None, Some("Dream")));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Category {
    name: String,
    labels: Vec<String>,
    /// Each row's place in `labels`.
    pub(crate) levels: Vec<Option<u32>>,
}

impl Category {
    /// A column with a cell for each row, which is `None` in a gap.
    pub fn new(name: impl Into<String>, cells: impl IntoIterator<Item = Option<impl AsRef<str>>>) -> Self {
        let mut labels = Vec::new();
        let mut known: HashMap<String, u32> = HashMap::new();
        let mut level_of = |label: &str| match known.get(label) {
            Some(&level) => level,
            None => {
                let level = labels.len() as u32;
                known.insert(label.to_owned(), level);
                labels.push(label.to_owned());
                level
            }
        };
        let levels = cells.into_iter().map(|cell| cell.map(|label| level_of(label.as_ref()))).collect();
        Self { name: name.into(), labels, levels }
    }

    /// What the column is called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The distinct labels, in the order in which they first occur.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.levels.len()
    }

    /// The number of rows without a label.
    pub fn gaps(&self) -> usize {
        self.levels.iter().filter(|level| level.is_none()).count()
    }

    /// How often each label occurs.
    pub(crate) fn counts(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.labels.len()];
        for &level in self.levels.iter().flatten() {
            counts[level as usize] += 1.0;
        }
        counts
    }

    /// The label of one row, if it has one.
    pub fn get(&self, row: usize) -> Option<&str> {
        let level = (*self.levels.get(row)?)?;
        Some(&self.labels[level as usize])
    }
}
