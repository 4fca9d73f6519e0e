//! The targets: what is timed, and against what.

use std::path::Path;

use xindep::Verdict;

use crate::generate::{Generator, Shape};
use crate::job::{Expected, Job, Workload};
use crate::stopwatch::{Measured, in_turns, once};
use crate::table::Row;
use crate::{
    Options, Problem, Result, Section, cliff, corpus, existing, real_schemas, recursion, serve,
};

type Rows = fn(&Options) -> Vec<Row>;

pub const TARGETS: [(Section, Rows); 10] = [
    (Section::Xmark, xmark),
    (Section::Jats, jats),
    (Section::D20, d20),
    (Section::Cliff, cliff::rows),
    (Section::Scale, scale),
    (Section::Docbook, docbook),
    (Section::Rules, rules),
    (Section::Serve, serve::rows),
    (Section::Corpus, corpus::rows),
    (Section::App, crate::app::rows),
];

const PARSING_XMARK: &str = "xmllint on `auction-1mb.xml`";

pub fn xmark_workload(options: &Options) -> Result<Workload> {
    let schema = options.data("workloads/xmark/auction.dtd")?;
    Ok(Workload { schema, root: "site", folder: options.data("workloads/xmark")?, pairs: 36 * 31 })
}

fn against_parsing_xmark(options: &Options, job: Result<Job>) -> Result<[Measured; 2]> {
    let parsing = Job::xmllint()?.with([options.data("workloads/xmark/auction-1mb.xml")?]);
    in_turns(options, [&job?, &parsing])
}

fn xmark(options: &Options) -> Vec<Row> {
    const WORK: &str = "XMark matrix, 1,116 pairs";
    let matrix = || Ok(Job::matrix(options, &xmark_workload(options)?));
    let against_dag = |job: Job| in_turns(options, [&job, &job.clone().with(["--policy", "dag"])]);
    vec![
        Row::relative(WORK, 2.0, PARSING_XMARK, against_parsing_xmark(options, matrix())),
        Row::relative(WORK, 0.1, "`--policy dag`", matrix().and_then(against_dag)),
        Row::absolute(WORK, 1.0, 200.0, matrix().and_then(|job| in_turns(options, [&job]))),
    ]
}

fn jats(options: &Options) -> Vec<Row> {
    const LOADING: &str = "xmllint loading the DTD";
    let against_loading = |job: &dyn Fn(&Path) -> Result<Job>| {
        let dtd = options.data("schemas/jats/JATS-journalpublishing1-3.dtd")?;
        let document = options.write("hr.xml", "<hr/>\n")?;
        let loading = Job::xmllint()?.with_path("--dtdvalid", &dtd).with([document]);
        in_turns(options, [&job(&dtd)?, &loading])
    };
    let pair = against_loading(&|dtd| {
        let query = "/article/front/article-meta/title-group/article-title";
        let update = "delete nodes /article/back/fn-group";
        Ok(Job::check(options, query, update, Verdict::Independent).on(dtd, "article"))
    });
    let matrix = against_loading(&|dtd| {
        let (schema, folder) = (dtd.to_owned(), options.data("workloads/jats")?);
        Ok(Job::matrix(options, &Workload { schema, root: "article", folder, pairs: 20 * 20 }))
    });
    vec![
        Row::relative("one JATS pair without `//`", 1.0, LOADING, pair),
        Row::relative("JATS matrix, 400 pairs", 5.0, LOADING, matrix),
    ]
}

fn d20(options: &Options) -> Vec<Row> {
    let both = against_parsing_xmark(options, recursion::job(options, 20, 10));
    vec![Row::relative("R-benchmark: d20 and e10", 1.0, PARSING_XMARK, both)]
}

/// The expressions all differ, since copies would share their work.
fn scale(options: &Options) -> Vec<Row> {
    const BASE: &str = "the time of 36 × 31";
    let against_base = |queries, updates| {
        let xmark = xmark_workload(options)?;
        let generator = Generator::new("xmark", &xmark.schema, xmark.root, 8)?;
        let matrix = |shape| generator.write(options, shape).map(|it| Job::matrix(options, &it));
        let base = matrix(Shape { queries: 36, updates: 31 })?;
        in_turns(options, [&matrix(Shape { queries, updates })?, &base])
    };
    vec![
        Row::relative("ten times the queries: 360 × 31", 12.0, BASE, against_base(360, 31)),
        Row::relative("ten times the updates: 36 × 310", 12.0, BASE, against_base(36, 310)),
    ]
}

fn docbook(options: &Options) -> Vec<Row> {
    let measure = || {
        let dtd = existing(Path::new(real_schemas::DOCBOOK_4))?;
        let generator = Generator::new("docbook", &dtd, "book", 3)?;
        let workload = generator.write(options, Shape { queries: 200, updates: 200 })?;
        in_turns(options, [&Job::matrix(options, &workload)])
    };
    vec![Row::absolute("200 × 200 on DocBook 4.5", 30.0, 1000.0, measure())]
}

fn rules(options: &Options) -> Vec<Row> {
    let measure = || {
        let compiled = Job::matrix(options, &xmark_workload(options)?);
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path().join("rules");
        let export = Job::new(&options.xindep, Expected::Success).with(["rules"]);
        once(options, &export.with_path("export", &folder))?;
        let both = in_turns(options, [&compiled.clone().with_path("--rules", &folder), &compiled])?;
        let [read, built_in] = both.each_ref().map(|it| it.pairs.iter().map(|pair| &pair.verdict));
        match read.eq(built_in) {
            true => Ok(both),
            false => Err(Problem::Failed("the exported rules give other verdicts".into())),
        }
    };
    vec![Row::relative("XMark matrix under `--rules`", 20.0, "the compiled rules", measure())]
}

pub fn schemas(options: &Options) -> impl Iterator<Item = Row> {
    real_schemas::all().into_iter().map(|schema| {
        let measure = || {
            let find = |path: &str| match Path::new(path).is_absolute() {
                true => existing(Path::new(path)),
                false => options.data(path),
            };
            let job = Job::check(options, &schema.leaves(), &schema.update(), Verdict::MayConflict);
            let mut job = job.on(&find(&schema.path)?, schema.root);
            if let Some(catalog) = schema.catalog {
                job = job.with_path("--catalog", find(catalog)?);
            }
            in_turns(options, [&job])
        };
        Row::absolute(&schema.name, 2.0, 500.0, measure())
    })
}
