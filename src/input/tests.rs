use proptest::prelude::*;

use super::*;

/// One small instance in every layout.
const SAMPLES: &[&[u8]] = &[
    b"2 2\n0 1 1 2.5\n1 3 0 4\n",
    b"2 2\n1 2\n3 4\n1 2\n2 1\n",
    b"jobs machines\n2 2 0 0\nTimes\n1 2\n3 4\nMachines\n1 2\n2 1\n",
    b"Prose\n +++\n instance one\n +++\n More\n 1 2\n 0 1 1 2\n +++\n",
    b"n_jobs = 2;\njob_task_machine = [|0, 1|1, 0|];\njob_task_duration = array2d(a, b, [1, 2,\n3, 4]);",
    b"p p_cmax 3 2\n4 5 6 0\n",
    b"7\n1\n2\n5\n6\n1 2\n3 4\n",
    b"20 30 1 2\n40 50\n",
    b"3 2\n1 2 3\n1 1.5 1\n2 2 2\n",
    b"2 1 1\n1\n0 1\n0 2\nSSD\nM0\n0 1\n1 0\n",
    b"1 1 1\n1\n0 1\nSETUP_MIN\nM0\n0\nSETUP_MAX\nM0\n1\nRESOURCES_MIN\nM0\n1\nRESOURCES_MAX\nM0\n2\nWEIGHTS 5 1\n",
    b"Job;Order;Machine;Time\nA;20;Saw;2,5\nA;10;\"Drill;Saw\";1\nB;10;Saw;3\n",
    b"job,duration,weight,due\nA,1,2,3\nB,4,5,6\n",
    b"job,X,Y\nA,1,2\nB,3,4\nmachine,from,to,setup\nX,A,B,1\n,,A,2\n",
    b"job,machine,time\nA,X,1\nB,X,2\nfrom,to,setup_min,setup_max,resources_min,resources_max\nA,B,1,2,3,4\n",
    br#"{"problem":"jobshop","machines":["X","Y"],"jobs":[{"name":"A","operations":[{"machine":"Y","duration":2.5}]}]}"#,
    br#"{"problem":"setups","jobs":[{"duration":[1]},{"duration":2}],"setups":[[[0,1],[2,0]]]}"#,
    br#"{"problem":"tardiness","machines":1,"jobs":[{"duration":1,"weight":2,"due":0}]}"#,
    br#"{"machines_matrix":[[0,[1]]],"duration_matrix":[[1,2]]}"#,
    br#"[{"data":[{"job":0,"operation":0,"machine":1,"duration":2}]}]"#,
    b"2 2 1.5\n1 2 1 3 2 4\n2 1 1 5 1 2 2.5\n",
    b"Order,Product,Qty,Due\nA,P,2,2027-01-08\n\nProduct,Step,Work center,Setup (h),Run (min/pc)\nP,1,W,0.5,3\n\nMachine,Work center\nX,W\n",
    b"Job,Machine,Time\nA,X,1:30\n\nShifts\nDays,From,To\nMo-Fr,22:00,6:00\n\nDowntime\nMachine,From,To\nX,7.1.2027 23:00,8.1.2027\n",
    b"Job,Step,Machine,Time,Worker,Predecessors,Lag\nA,1,\"M1, M2\",2,W,,\nA,2,M1,3,,1,4\nB,1,M2,1,W,A,\n\nM1,A,B\nA,0,1\nB,2,0\n",
    b"Job,M1,T1,M2,T2\nA,X,1,Y,2\nB,Y,3,,\n",
    b"Job,Machine,Qty,Rate (pcs/h),Status,Tint\nA,X,5,10,Open,1\n,Y,5,20,,2\n\nMachine,Efficiency\nX,80%\nY,1\n\nSettings\nIgnore,Tint\n",
    b"Job,Machine,Time (h)\nA,X,9\n\nShifts\nShift,From,To,Mon,Tue\nEarly,6,14,x,6-9\nBreak,9:00,9:30,x,\n",
    include_bytes!("../../tests/fixtures/shop-1.json"),
    include_bytes!("../../tests/fixtures/workshop.xlsx"),
    include_bytes!("../../tests/fixtures/two-sheets.xlsx"),
];

/// Plans, and workbooks that have questions.
const STORED: &[&[u8]] = &[
    include_bytes!("../../tests/fixtures/shown/plant.xls"),
    include_bytes!("../../tests/fixtures/schedule-1.csv"),
    include_bytes!("../../tests/fixtures/dated-plan-1.csv"),
    include_bytes!("../../tests/fixtures/result-1.json"),
    include_bytes!("../../tests/fixtures/shop-result-1.json"),
    include_bytes!("../../tests/fixtures/checkpoint-1"),
];

const PIECES: &[&str] = &[
    "",
    "0",
    "-1",
    "\n",
    " ",
    ",",
    ";",
    ".",
    "\"",
    "[",
    "]",
    "{",
    "é",
    "\u{feff}",
    "2000000000",
    "18446744073709551615",
    "1e308",
    "0.000000001",
];

#[test]
fn every_sample_is_an_instance() {
    for sample in SAMPLES {
        assert!(probe(sample), "{}", String::from_utf8_lossy(sample));
    }
}

/// One of the samples, with this many edits.
fn mutated(edits: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<prop::sample::Index>(), 0..4usize, prop::sample::select(PIECES));
    let sample = prop::sample::select([SAMPLES, STORED].concat());
    (sample, prop::collection::vec(edit, edits)).prop_map(|(sample, edits)| {
        let mut bytes = sample.to_vec();
        for (place, length, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..(start + length * length).min(bytes.len()), piece.bytes());
        }
        bytes
    })
}

fn assert_is_read_or_named(bytes: &[u8]) {
    probe(bytes);
    if let Err(error) = from_bytes("the file", bytes, &Hints::default()) {
        assert!(error.origin.starts_with("the file") && !error.message.is_empty());
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(750))]

    #[test]
    fn a_file_with_one_edit_gives_an_instance_or_an_error_that_names_it(bytes in mutated(1..=1)) {
        assert_is_read_or_named(&bytes);
    }

    #[test]
    fn a_file_with_several_edits_does_too(bytes in mutated(2..=3)) {
        assert_is_read_or_named(&bytes);
    }
}
