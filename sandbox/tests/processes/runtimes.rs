//! Real toolchains build and run a program that echoes lines, under the default limits.

use std::io::Seek;

use shiai_sandbox::{Command, Exit, Purpose};

use crate::rig::{Rig, archive, read_line, take_core};

trials![cpp, rust, python, java, node, ruby];

/// Returns the program's first line, which comes before the echoes.
fn build_and_run(compile: &str, run: &str, source: (&str, &str)) -> String {
    let _core = take_core();
    let mut rig = Rig::new();
    let script = |name: &str| Command::Script(name.into());
    let files = archive(&[("compile.sh", compile), ("run.sh", run), source]);
    let mut built = tempfile::tempfile().unwrap();
    let output = Purpose::Build(built.try_clone().unwrap());
    let mut build = rig.start(script("compile.sh"), Some(files), output);
    let log: Vec<String> = std::iter::from_fn(|| read_line(&mut build.0.stdout)).collect();
    assert_eq!(build.exit(), Exit::Status(0), "{log:#?}");
    built.rewind().unwrap();

    let mut seat = rig.start(script("run.sh"), Some(built), Purpose::Seat);
    let greeting = seat.hear();
    for turn in 0..20 {
        seat.0.suspend().unwrap();
        seat.say(&format!("turn {turn}"));
        seat.0.resume().unwrap();
        assert_eq!(seat.hear(), format!("turn {turn}"));
    }
    seat.0.stdin = None;
    assert_eq!(seat.exit(), Exit::Status(0));
    greeting
}

fn cpp() {
    let source = r#"
        #include <iostream>
        #include <thread>
        int main() {
            std::thread([] { std::cout << "ready" << std::endl; }).join();
            for (std::string line; std::getline(std::cin, line);) std::cout << line << std::endl;
        }"#;
    let compile = "c++ -O2 -pthread -o echo echo.cpp";
    assert_eq!(build_and_run(compile, "./echo", ("echo.cpp", source)), "ready");
}

fn rust() {
    let source = r#"
        fn main() {
            std::thread::spawn(|| println!("ready")).join().unwrap();
            std::io::stdin().lines().for_each(|line| println!("{}", line.unwrap()));
        }"#;
    let compile = "cargo init --vcs none --name echo . && cargo build --release --offline";
    assert_eq!(build_and_run(compile, "target/release/echo", ("src/main.rs", source)), "ready");
}

fn python() {
    // A pool needs semaphores in /dev/shm.
    let source = "\
import multiprocessing, sys
if __name__ == '__main__':
    with multiprocessing.Pool(2) as pool:
        print(pool.apply(str.lower, ['READY']), flush=True)
    for line in sys.stdin:
        print(line, end='', flush=True)
";
    let compile = "python3 -m py_compile echo.py";
    assert_eq!(build_and_run(compile, "python3 echo.py", ("echo.py", source)), "ready");
}

fn java() {
    let source = r#"
        import java.nio.file.*;
        public class Echo {
            public static void main(String[] arguments) throws Exception {
                for (String line : Files.readAllLines(Paths.get("/proc/self/status")))
                    if (line.matches("(VmSize|Threads):.*")) System.out.print(line + " ");
                System.out.println();
                java.util.Scanner input = new java.util.Scanner(System.in);
                while (input.hasNextLine()) System.out.println(input.nextLine());
            }
        }"#;
    let status = build_and_run("javac Echo.java", "java -Xmx8g Echo", ("Echo.java", source));
    let numbers: Vec<u64> = status.split_whitespace().flat_map(str::parse).collect();
    assert!(matches!(numbers[..], [kib, threads] if kib > 8 << 20 && threads >= 10), "{status}");
}

fn node() {
    let source = "
        require('fs').promises.readFile('run.sh').then(() => {
            console.log('ready');
            require('readline').createInterface({ input: process.stdin }).on('line', console.log);
        });";
    assert_eq!(build_and_run("node --check echo.js", "node echo.js", ("echo.js", source)), "ready");
}

fn ruby() {
    let source = "
        $stdout.sync = true
        Thread.new { puts 'ready' }.join
        $stdin.each_line { |line| puts line }";
    assert_eq!(build_and_run("ruby -c echo.rb", "ruby echo.rb", ("echo.rb", source)), "ready");
}
