//! `mc-io`.

use super::{AutoTraits, Serde};
use mc_io::{
    Dataset, Decimal, Error, Gaps, LabelledModel, Labels, Layout, NewRows, Output, Pairs, Picture, Query, ReadOptions,
    Result, Separator, Source, Video,
};
use mc_linalg::{Duplicates, Mat, Observed};
use mc_model::Model;
use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

fn dataset() {
    implements!(Dataset: AutoTraits + Debug + Clone);
    let _: fn(Source, &ReadOptions) -> Result<Dataset> = Dataset::read;
    let _: fn(Source, &ReadOptions) -> Result<Dataset> = Dataset::read_table;
    let _: fn(&Dataset, Source, &ReadOptions) -> Result<Dataset> = Dataset::read_alike;
    let _: fn(&Dataset) -> &str = Dataset::name;
    let _: fn(&Dataset) -> Layout = Dataset::layout;
    let _: fn(&Dataset) -> &Labels = Dataset::rows;
    let _: fn(&Dataset) -> &Labels = Dataset::columns;
    let _: fn(&Dataset) -> usize = Dataset::entry_count;
    let _: fn(&Dataset) -> String = Dataset::description;
    let _: fn(&Dataset) -> &[String] = Dataset::warnings;
    let _: fn(&Dataset) -> Result<Observed> = Dataset::observed;
    let _: fn(&mut Dataset) -> Result<Observed> = Dataset::sort;
    let _: fn(&Dataset, &Output) -> Result<()> = Dataset::check_writable;
    fn open(path: impl AsRef<Path>) -> Result<Dataset> {
        Dataset::open(path)
    }
    fn entries(it: &Dataset) -> impl Iterator<Item = (usize, usize, f64)> + Clone + Send + Sync {
        Dataset::entries(it)
    }
    fn write_filled(it: &Dataset, output: &mut Output, fill: impl Fn(usize, usize) -> Option<f64>) -> Result<()> {
        Dataset::write_filled(it, output, fill)
    }
    fn write_values(
        it: &Dataset,
        output: &mut Output,
        value: impl Fn(usize, usize, bool) -> Option<f64>,
    ) -> Result<()> {
        Dataset::write_values(it, output, value)
    }
}

fn error() {
    implements!(Error: AutoTraits + Debug + Display + std::error::Error);
    let _: fn(&Error) -> Option<usize> = Error::line;
    let _: fn(&Error) -> Option<ErrorKind> = Error::io_kind;
    fn new(file: impl Display, cause: impl Display) -> Error {
        Error::new(file, cause)
    }
    fn io(file: impl Display, error: &std::io::Error) -> Error {
        Error::io(file, error)
    }
}

fn result() {
    let _: fn(Result<u8>) -> std::result::Result<u8, Error> = |same| same;
    let _: fn(Result<u8, String>) -> std::result::Result<u8, String> = |same| same;
}

fn labels() {
    implements!(Labels: AutoTraits + Debug + Clone);
    let _: fn(usize) -> Labels = Labels::numbered;
    let _: fn(Vec<String>) -> Labels = Labels::new;
    let _: fn(&Labels) -> usize = Labels::len;
    let _: fn(&Labels) -> bool = Labels::is_empty;
    let _: fn(&Labels, usize) -> Cow<'_, str> = Labels::get;
    let _: fn(&Labels, &str) -> Option<usize> = Labels::find;
    fn iter(it: &Labels) -> impl ExactSizeIterator<Item = Cow<'_, str>> + Send + Sync {
        Labels::iter(it)
    }
}

fn labelled_model() {
    implements!(LabelledModel: AutoTraits + Debug + Clone);
    let _: fn(Model, Labels, Labels) -> mc_linalg::Result<LabelledModel> = LabelledModel::new;
    let _: fn(Model, &Dataset) -> mc_linalg::Result<LabelledModel> = LabelledModel::of;
    let _: fn(&LabelledModel) -> &Model = LabelledModel::model;
    let _: fn(&LabelledModel) -> &Labels = LabelledModel::rows;
    let _: fn(&LabelledModel) -> &Labels = LabelledModel::columns;
    let _: fn(&LabelledModel, &str, &str) -> f64 = LabelledModel::predict;
    let _: fn(&LabelledModel, &str, &str) -> (usize, usize) = LabelledModel::locate;
    let _: fn(&LabelledModel, &mut Output) -> Result<()> = LabelledModel::write;
    let _: fn(&mut Source) -> Result<bool> = LabelledModel::is_in;
    let _: fn(Source) -> Result<LabelledModel> = LabelledModel::read;
    fn open(path: impl AsRef<Path>) -> Result<LabelledModel> {
        LabelledModel::open(path)
    }
    fn save(it: &LabelledModel, path: impl AsRef<Path>) -> Result<()> {
        LabelledModel::save(it, path)
    }
}

fn decimal() {
    implements!(Decimal: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Serde);
    let _: [Decimal; 2] = [Decimal::Point, Decimal::Comma];
}

fn layout() {
    implements!(Layout: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Serde);
    let _: [Layout; 2] = [Layout::Table, Layout::Triplets];
}

fn read_options() {
    implements!(ReadOptions: AutoTraits + Debug + Clone + PartialEq + Default + Serde);
    let _: fn() -> ReadOptions = ReadOptions::new;
    let _: fn(ReadOptions, Layout) -> ReadOptions = ReadOptions::with_layout;
    let _: fn(ReadOptions, bool) -> ReadOptions = ReadOptions::with_header;
    let _: fn(ReadOptions, Separator) -> ReadOptions = ReadOptions::with_separator;
    let _: fn(ReadOptions, Decimal) -> ReadOptions = ReadOptions::with_decimal;
    let _: fn(ReadOptions, Duplicates) -> ReadOptions = ReadOptions::with_duplicates;
    fn with_encoding(it: ReadOptions, label: impl Into<String>) -> ReadOptions {
        ReadOptions::with_encoding(it, label)
    }
    fn with_sheet(it: ReadOptions, sheet: impl Into<String>) -> ReadOptions {
        ReadOptions::with_sheet(it, sheet)
    }
    fn with_missing(it: ReadOptions, token: impl Into<String>) -> ReadOptions {
        ReadOptions::with_missing(it, token)
    }
    fn with_ignored(it: ReadOptions, column: impl Into<String>) -> ReadOptions {
        ReadOptions::with_ignored(it, column)
    }
}

fn separator() {
    implements!(Separator: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Serde);
    let _: [Separator; 6] = [
        Separator::Comma,
        Separator::Semicolon,
        Separator::Tab,
        Separator::Bar,
        Separator::DoubleColon,
        Separator::Spaces,
    ];
}

fn output() {
    implements!(Output: Send + Unpin + Debug);
    let _: fn(&mut Output, &[u8]) -> Result<()> = Output::put;
    let _: fn(Output) -> Result<()> = Output::finish;
    fn create(path: impl AsRef<Path>) -> Result<Output> {
        Output::create(path)
    }
    fn from_writer(name: impl Into<String>, writer: impl Write + Send + 'static) -> Output {
        Output::from_writer(name, writer)
    }
    fn finish_all(outputs: impl IntoIterator<Item = Output>) -> Result<()> {
        Output::finish_all(outputs)
    }
}

fn gaps() {
    implements!(Gaps: AutoTraits + Debug + Clone + PartialEq);
    let _: fn(&Gaps, usize, usize) -> bool = Gaps::contains;
    let _: fn(&Gaps) -> usize = Gaps::count;
}

fn picture() {
    implements!(Picture: AutoTraits + Debug + Clone);
    let _: fn(Vec<Mat<f64>>) -> mc_linalg::Result<Picture> = Picture::new;
    let _: fn(&mut Source) -> Result<bool> = Picture::is_in;
    let _: fn(Source) -> Result<Picture> = Picture::read;
    let _: fn(&Picture) -> (usize, usize) = Picture::shape;
    let _: fn(&Picture) -> f64 = Picture::peak;
    let _: fn(&Picture) -> &[Mat<f64>] = Picture::channels;
    let _: fn(&Picture) -> Option<&Mat<f64>> = Picture::alpha;
    let _: fn(&Picture) -> Mat<f64> = Picture::grey;
    let _: fn(&Picture) -> String = Picture::description;
    let _: fn(&Picture, Option<Source>) -> Result<Gaps> = Picture::gaps;
    let _: fn(&Picture, &mut Output) -> Result<()> = Picture::write;
    fn repainted(
        it: &Picture,
        sample: impl Fn(usize, usize, usize) -> f64,
        opaque: impl Fn(usize, usize) -> bool,
    ) -> Picture {
        Picture::repainted(it, sample, opaque)
    }
}

fn new_rows() {
    implements!(NewRows: AutoTraits + Debug);
    let _: fn(&NewRows) -> &Dataset = NewRows::data;
    let _: fn(&NewRows) -> &[Option<usize>] = NewRows::columns;
}

fn pairs() {
    implements!(Pairs: Send + Unpin + Debug);
    fn for_each(it: Pairs, visit: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
        Pairs::for_each(it, visit)
    }
}

fn query() {
    implements!(Query: Send + Unpin + Debug);
    let _: fn(Pairs) -> Query = Query::Pairs;
    let _: fn(NewRows) -> Query = Query::NewRows;
    let _: fn(Source, &ReadOptions, &LabelledModel) -> Result<Query> = Query::read;
}

fn source() {
    implements!(Source: Send + Unpin + Debug);
    fn open(path: impl AsRef<Path>) -> Result<Source> {
        Source::open(path)
    }
    fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Source {
        Source::from_bytes(name, bytes)
    }
    fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Source {
        Source::from_reader(name, reader)
    }
}

fn video() {
    implements!(Video: AutoTraits + Debug + Clone);
    let _: fn(&Video) -> &[PathBuf] = Video::paths;
    let _: fn(&Video) -> &Picture = Video::first;
    let _: fn(&Video) -> &Observed = Video::observed;
    fn read(folder: impl AsRef<Path>) -> Result<Video> {
        Video::read(folder)
    }
    fn frame(it: &Video, value: impl Fn(usize) -> f64) -> Picture {
        Video::frame(it, value)
    }
}
