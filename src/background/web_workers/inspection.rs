//! Meshing and checking a scene in a worker.

use super::{Request, shipped_mesh};
use crate::files::Document;
use crate::platform::workers::{Helper, Message, Silence};
use crate::study::Inspection;
use ductilab_core::run::Footprint;
use ductilab_core::scene::Finding;

type Reply = Result<(shipped_mesh::Rest, Footprint, Vec<Finding>), Finding>;

pub async fn inspect(document: &Document) -> Result<Inspection, Finding> {
    let failed =
        |silence: Silence| Finding::error("geometry", format!("there is no mesh, since {}", silence.explanation()));
    let helper = Helper::<Reply>::new("", &Message(Request::Inspect(document.clone().into()), Vec::new()));
    let Message(reply, parts) = helper.reply().await.map_err(failed)?;
    let (rest, footprint, findings) = reply?;
    Ok(Inspection { mesh: shipped_mesh::unpack(&rest, &parts[0]).ok_or(failed(Silence::Bug))?, footprint, findings })
}

pub fn serve(document: &Document) {
    let reply: Message<Reply> = match Inspection::of(document) {
        Ok(Inspection { mesh, footprint, findings }) => {
            let (rest, bytes) = shipped_mesh::pack(&mesh);
            Message(Ok((rest, footprint, findings)), vec![bytes])
        }
        Err(finding) => Message(Err(finding), Vec::new()),
    };
    reply.send_back();
}
