//! What a fit chose, and how well it did.

use crate::options::feedback::Feedback;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use mc_eval::Hits;
use mc_solvers::{Record, Status};
use serde::{Deserialize, Serialize};

/// An account of one fit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The rows and columns of the matrix.
    pub shape: (usize, usize),
    /// The number of entries that were fitted.
    pub entries: usize,
    /// The solver that made the model.
    pub solver: SolverKind,
    /// Why that solver, in a sentence, if it was chosen from the data.
    pub reason: Option<String>,
    /// How its run ended.
    pub status: Status,
    /// The steps that it took.
    pub iterations: usize,
    /// The rank of its result, if it has one. Means and biases are not counted.
    pub rank: Option<usize>,
    /// What it was told. Giving these back as settings gives the same model.
    pub parameters: Parameters,
    /// How the data was centred and scaled for it.
    pub scaling: Scaling,
    /// The root mean squared error on the entries that were fitted.
    pub train_rmse: f64,
    /// The error on held-out entries, if any were held out.
    pub validation: Option<Validation>,
    /// For a table, the same errors in each column that had held-out entries.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub column_errors: Vec<ColumnError>,
    /// The text columns that informed the fit, in the order in which they were given. Only a mixture uses any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub categories: Vec<CategorySummary>,
    /// What a model for lists took the values for, and how it did. Its errors above are 0 or absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lists: Option<ListSummary>,
    /// The singular values of the solver's result.
    pub singular_values: Vec<f64>,
    /// Everything that was tried on held-out entries, in order.
    pub trials: Vec<Trial>,
    /// What the user should know before trusting the model.
    pub warnings: Vec<Warning>,
    /// A record of each of the solver's steps. It is not stored with a model.
    #[serde(skip)]
    pub history: Vec<Record>,
}

/// Root mean squared errors on held-out entries: in standard deviations of each column under [`Scaling::Columns`],
/// and otherwise in the data's units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Validation {
    /// The number of entries that were held out.
    pub entries: usize,
    /// The error of the fit that was chosen.
    pub rmse: f64,
    /// The error of each column's mean.
    pub column_mean_rmse: f64,
}

/// Root mean squared errors on the held-out entries of one column, in that column's own units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColumnError {
    /// The column's place in the matrix.
    pub column: usize,
    /// The number of its entries that were held out.
    pub entries: usize,
    /// The error of the fit that was chosen.
    pub rmse: f64,
    /// The error of the column's mean.
    pub column_mean_rmse: f64,
}

/// A text column that informed a fit, and how well its held-out labels were filled.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CategorySummary {
    /// What the column is called.
    pub name: String,
    /// Its distinct labels.
    pub labels: Vec<String>,
    /// The number of its labels that were held out.
    pub held_out: usize,
    /// How many of those the fit got wrong.
    pub wrong: usize,
    /// How many of them are not the commonest label.
    pub commonest_wrong: usize,
}

/// An account of a fit for lists.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ListSummary {
    /// What the values were taken for.
    pub feedback: Feedback,
    /// The share of a high score that comes from the columns' neighbours.
    pub neighbour_share: f64,
    /// The share that comes from their popularity. The factors give the rest.
    pub popularity_share: f64,
    /// How well lists found the entries that were held out to choose those shares, if any were. Each of them counts,
    /// whatever its rating.
    pub held_out: Option<ListQuality>,
}

/// How well lists find entries that the fit did not see, as means over the rows that have any. [`Hits`] defines both
/// measures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ListQuality {
    /// The number of those rows.
    pub rows: usize,
    /// The recall at 20.
    pub recall: f64,
    /// The NDCG at 10.
    pub ndcg: f64,
    /// The recall of the most popular columns that each row lacks.
    pub popular_recall: f64,
    /// Their NDCG.
    pub popular_ndcg: f64,
}

impl ListQuality {
    pub(crate) const RECALL_DEPTH: usize = 20;
    const NDCG_DEPTH: usize = 10;

    /// The means over some rows' hits, if there are any rows.
    pub(crate) fn of(hits: &[Hits], popular_hits: &[Hits]) -> Option<Self> {
        let rows = hits.len();
        let recall = |all: &[Hits]| all.iter().map(|it| it.recall(Self::RECALL_DEPTH)).sum::<f64>() / rows as f64;
        let ndcg = |all: &[Hits]| all.iter().map(|it| it.ndcg(Self::NDCG_DEPTH)).sum::<f64>() / rows as f64;
        (rows > 0).then(|| Self {
            rows,
            recall: recall(hits),
            ndcg: ndcg(hits),
            popular_recall: recall(popular_hits),
            popular_ndcg: ndcg(popular_hits),
        })
    }
}

/// What features gave a model's rows, or its columns.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FeatureSummary {
    /// How many have no entries, and are predicted from their features.
    pub placed: usize,
    /// How many have both features and entries, and so showed what the features mean.
    pub learned_from: usize,
    /// The share of the variance between their predictions that the features explain, by cross-validation. It is 0
    /// if they did no better than chance: those that were placed are then predicted as if they had none.
    pub explained: f64,
}

/// One candidate, and how it did on held-out entries.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// The solver.
    pub solver: SolverKind,
    /// What it was told.
    pub parameters: Parameters,
    /// The rank of its result.
    pub rank: usize,
    /// Its error, in the units of [`Validation`].
    pub rmse: f64,
}

/// Something about the data or the fit that limits what the model can know.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Warning {
    /// This many rows have no entries.
    EmptyRows(usize),
    /// These columns have no entries.
    EmptyColumns(Vec<usize>),
    /// The entries fall into this many blocks that share no row or column.
    Disconnected(usize),
    /// The entries do not determine a matrix of the fit's rank.
    TooFewEntries {
        /// The number of entries.
        entries: usize,
        /// The degrees of freedom at that rank.
        freedom: usize,
    },
    /// The fit's rank is under the one that was asked for, which this holds.
    RankNotReached(usize),
    /// The run ended before its stopping rule was met.
    Unfinished(Status),
    /// The held-out error speaks only for the largest rows, and the fills of the small ones are far off.
    SmallRowsMissed {
        /// The held-out values that lie in small rows, and were missed by over half of their row's largest value.
        missed: usize,
        /// All the held-out values.
        held_out: usize,
    },
    /// Some rows or columns of an exact fit have too few entries for its rank, so their gaps are not determined.
    Underdetermined {
        /// The number of such rows.
        rows: usize,
        /// The number of such columns.
        columns: usize,
    },
    /// These columns have a few values so far from their others that a mixture kept them, but learned nothing from
    /// them.
    WildValues(Vec<usize>),
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::EmptyRows(count) => write!(f, "rows with no values: {count}; only the means can fill them"),
            Self::EmptyColumns(columns) => write!(f, "columns with no values: {}", columns.len()),
            Self::Disconnected(blocks) => {
                write!(
                    f,
                    "the values fall into {blocks} blocks that share no row or column; only the means can fill the cells between them"
                )
            }
            Self::TooFewEntries { entries, freedom } => {
                write!(f, "{entries} entries are too few for this rank, which has {freedom} degrees of freedom")
            }
            Self::RankNotReached(rank) => write!(f, "the fit's rank is under the {rank} that was asked for"),
            Self::Unfinished(status) => write!(f, "the solver {status} before it converged"),
            Self::SmallRowsMissed { missed, held_out } => write!(
                f,
                "the rows differ so much in size that the held-out error speaks only for the largest: {missed} of \
                 {held_out} held-out values, all in small rows, were missed by over half of their row's largest value; \
                 take logarithms, or bring the rows to one size"
            ),
            Self::WildValues(columns) => {
                write!(f, "columns with a value far from all their others, which informs no fill: {}", columns.len())
            }
            Self::Underdetermined { rows, columns } => write!(
                f,
                "rows with too few values for this rank: {rows}, and such columns: {columns}; their fills are not exact"
            ),
        }
    }
}
