/// It asks for huge pages, without which the solver spends a quarter of its time waiting for page tables.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ductilab::main()
}
