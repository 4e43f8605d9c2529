//! The table reader beside the `csv` crate, which is told the dialect and has the same fast parser
//! of numbers.

use std::fmt::Write;
use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use znnc::table::{Reader, Shape, Signal, template};

fn file(signals: &[Signal], rows: usize) -> String {
    let width = signals[0].width();
    let mut text = template(signals);
    for row in 0..rows {
        write!(text, "\n{}.{:02}", 1_700_000_000 + row / 100, row % 100).unwrap();
        for column in 0..width {
            write!(text, ",{}", ((row * width + column) as f64).sin()).unwrap();
        }
    }
    text
}

fn read_with_znnc(file: &[u8], signals: &[Signal]) {
    let mut reader = Reader::new("bench.csv", file, signals, &[]).unwrap();
    while let Some(row) = reader.next_row().unwrap() {
        black_box(row);
    }
}

fn read_with_csv(file: &[u8]) {
    let mut reader = csv::ReaderBuilder::new().buffer_capacity(1 << 16).from_reader(file);
    let (mut record, mut values) = (csv::ByteRecord::new(), Vec::<f64>::new());
    while reader.read_byte_record(&mut record).unwrap() {
        values.clear();
        values.extend(record.iter().map(|cell| fast_float2::parse::<f64, _>(cell).unwrap()));
        black_box(&values);
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_secs(1))
        .configure_from_args();
    for (name, shape, rows) in
        [("narrow", Shape::Column(3), 200_000), ("wide", Shape::Matrix(256, 256), 100)]
    {
        let signals = [Signal::new("A", shape)];
        let file = file(&signals, rows).into_bytes();
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Bytes(file.len() as u64));
        group.bench_function("znnc", |bencher| bencher.iter(|| read_with_znnc(&file, &signals)));
        group.bench_function("csv", |bencher| bencher.iter(|| read_with_csv(&file)));
    }
}
