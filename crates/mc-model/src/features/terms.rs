//! A group of columns of the design matrix. They come from one feature in one way, and share a ridge.

use std::cmp::Reverse;

/// A mark that only one id has can say nothing about another.
const FEWEST_IDS: usize = 2;

/// Some columns of the design matrix, which are called terms.
#[derive(Debug)]
pub(super) enum Terms {
    /// A standardised number for each id. A gap is NaN: it counts as 0, and may have a second term to mark it.
    Number {
        scores: Vec<f64>,
        marks_gaps: bool,
    },
    Indicators(Indicators),
}

/// Terms that are 1 for the ids with some mark, such as a label, a word or a range of numbers.
#[derive(Debug)]
pub(super) struct Indicators {
    /// Ids that have the same marks are of one class.
    class_of_id: Vec<u32>,
    /// The terms of each class. The commonest mark has term 0.
    terms_of_class: Vec<Vec<u32>>,
    /// The number of marks that have a term.
    kept: usize,
    /// Whether a last term pools the ids that have none of those.
    pools_the_rest: bool,
}

impl Indicators {
    /// Keeps the marks that tell some of the `warm` ids from the others. There may be none.
    pub(super) fn new(class_of_id: Vec<u32>, marks_of_class: &[Vec<u32>], warm: &[usize]) -> Option<Self> {
        let marks = marks_of_class.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut counts = vec![0; marks];
        for &id in warm {
            for &mark in &marks_of_class[class_of_id[id] as usize] {
                counts[mark as usize] += 1;
            }
        }
        let mut kept: Vec<usize> =
            (0..marks).filter(|&mark| (FEWEST_IDS..warm.len()).contains(&counts[mark])).collect();
        if kept.is_empty() {
            return None;
        }
        kept.sort_by_key(|&mark| Reverse(counts[mark]));

        let mut term_of_mark = vec![None; marks];
        for (term, &mark) in kept.iter().enumerate() {
            term_of_mark[mark] = Some(term as u32);
        }
        let terms_of = |marks: &Vec<u32>| marks.iter().filter_map(|&mark| term_of_mark[mark as usize]).collect();
        let terms_of_class = marks_of_class.iter().map(terms_of).collect();
        Some(Self { class_of_id, terms_of_class, kept: kept.len(), pools_the_rest: true })
    }

    /// The same, where each class is a mark of its own.
    pub(super) fn one_hot(class_of_id: Vec<u32>, warm: &[usize]) -> Option<Self> {
        let last = *class_of_id.iter().max()?;
        let marks_of_class: Vec<Vec<u32>> = (0..=last).map(|class| vec![class]).collect();
        Self::new(class_of_id, &marks_of_class, warm)
    }

    pub(super) fn width(&self) -> usize {
        self.kept + usize::from(self.pools_the_rest)
    }

    /// Pools the rarest marks until there are at most `width` terms, which is at least 1.
    pub(super) fn narrow_to(&mut self, width: usize) {
        self.pools_the_rest = width > 1;
        self.kept = self.kept.min(width - usize::from(self.pools_the_rest));
    }
}

impl Terms {
    pub(super) fn width(&self) -> usize {
        match self {
            Self::Number { marks_gaps, .. } => 1 + usize::from(*marks_gaps),
            Self::Indicators(indicators) => indicators.width(),
        }
    }

    /// Adds an id's `(term, value)` pairs to `row`, but for zeros. The terms are numbered from `first`.
    pub(super) fn add_to(&self, row: &mut Vec<(usize, f64)>, id: usize, first: usize) {
        match self {
            Self::Number { scores, .. } if !scores[id].is_nan() => row.push((first, scores[id])),
            Self::Number { marks_gaps: true, .. } => row.push((first + 1, 1.0)),
            Self::Number { .. } => {}
            Self::Indicators(Indicators { class_of_id, terms_of_class, kept, pools_the_rest }) => {
                let length_before = row.len();
                for &term in &terms_of_class[class_of_id[id] as usize] {
                    if (term as usize) < *kept {
                        row.push((first + term as usize, 1.0));
                    }
                }
                if *pools_the_rest && row.len() == length_before {
                    row.push((first + kept, 1.0));
                }
            }
        }
    }
}
