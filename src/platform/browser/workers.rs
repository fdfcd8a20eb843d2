//! Web Workers, each with its own copy of the program. They share no memory, so all goes to and fro as bytes.

use js_sys::{Array, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::marker::PhantomData;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./workers.js")]
extern "C" {
    type Job;
    #[wasm_bindgen(constructor)]
    fn new(topic: &str, request: Array) -> Job;
    #[wasm_bindgen(method)]
    async fn arrival(this: &Job);
    #[wasm_bindgen(method)]
    fn take(this: &Job) -> JsValue;
    #[wasm_bindgen(method)]
    fn hold(this: &Job, is_held: bool);
    #[wasm_bindgen(method)]
    fn stop(this: &Job);

    #[wasm_bindgen(js_name = reply)]
    fn post_reply(parts: Array);
    #[wasm_bindgen(js_name = isStopped)]
    async fn hear_orders() -> JsValue;
    /// Lets the page tell a bug from a lack of memory, since both end a worker in the same way.
    #[wasm_bindgen(js_name = notePanic)]
    pub fn note_panic(message: &str);
}

/// A value, and the large things that go with it.
pub struct Message<T>(pub T, pub Vec<Vec<u8>>);

impl<T: Serialize + DeserializeOwned> Message<T> {
    fn parts(&self) -> Array {
        let text = ron::to_string(&self.0).expect("it is plain data");
        [text.as_bytes()].into_iter().chain(self.1.iter().map(Vec::as_slice)).map(Uint8Array::from).collect()
    }

    pub fn of(parts: &Array) -> Self {
        let mut parts = parts.iter().map(|part| part.unchecked_into::<Uint8Array>().to_vec());
        let value = ron::de::from_bytes(&parts.next().unwrap_or_default()).expect("this very program wrote it");
        Self(value, parts.collect())
    }

    /// From a worker, to whoever gave it its request.
    pub fn send_back(&self) {
        post_reply(self.parts());
    }
}

/// In a worker: hears the orders that have come, and waits for as long as it is held.
pub async fn is_stopped() -> bool {
    hear_orders().await.is_truthy()
}

/// Why no more replies will come.
#[derive(Clone, Copy, PartialEq)]
pub enum Silence {
    Done,
    OutOfMemory,
    Bug,
    NoWorker,
}

impl Silence {
    /// The cause and the fix, where a reply was still due.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::OutOfMemory => {
                "the browser's memory ran out. Use larger cells or a symmetry plane, or the desktop program"
            }
            Self::NoWorker => "the browser would not start a worker. Reload the page, or use a newer browser",
            Self::Done | Self::Bug => "it failed through a bug in Ductilab. Please save the scene and report it",
        }
    }
}

/// A worker that serves one request, with replies of type `R`. Dropping it stops that.
pub struct Helper<R>(Job, PhantomData<R>);

impl<R: Serialize + DeserializeOwned> Helper<R> {
    /// A worker that last served this `topic` is preferred, for the steps that it has cached. An empty one takes any.
    pub fn new<T: Serialize + DeserializeOwned>(topic: &str, request: &Message<T>) -> Self {
        Self(Job::new(topic, request.parts()), PhantomData)
    }

    /// Nothing is lost if this is dropped before it is ready.
    pub async fn reply(&self) -> Result<Message<R>, Silence> {
        self.0.arrival().await;
        let reply = self.0.take();
        match reply.as_string().as_deref() {
            None => Ok(Message::of(reply.unchecked_ref())),
            Some("done") => Err(Silence::Done),
            Some("memory") => Err(Silence::OutOfMemory),
            Some("refused") => Err(Silence::NoWorker),
            Some(_) => Err(Silence::Bug),
        }
    }

    pub fn hold(&self, is_held: bool) {
        self.0.hold(is_held);
    }

    /// A worker that does not end soon by itself is killed.
    pub fn stop(&self) {
        self.0.stop();
    }
}

impl<R> Drop for Helper<R> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
