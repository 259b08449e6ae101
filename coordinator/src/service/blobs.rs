//! The `Blobs` service.

use shiai_proto::parse_hash;
use shiai_proto::v1::blobs_server::Blobs;
use shiai_proto::v1::{Chunk, GetRequest, Hashes, PutReply};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::Service;

#[tonic::async_trait]
impl Blobs for Service {
    type GetStream = ReceiverStream<Result<Chunk, Status>>;

    async fn find_missing(&self, request: Request<Hashes>) -> Result<Response<Hashes>, Status> {
        let hashes = request.into_inner().hashes;
        let hashes: Vec<_> =
            hashes.iter().map(|hash| parse_hash(hash)).collect::<Result<_, _>>()?;
        let hashes = self.blobs.missing(hashes).await?.into_iter().map(String::from).collect();
        Ok(Response::new(Hashes { hashes }))
    }

    async fn put(&self, request: Request<Streaming<Chunk>>) -> Result<Response<PutReply>, Status> {
        self.blobs.put(request.into_inner()).await.map(|()| Response::new(PutReply {}))
    }

    async fn get(&self, request: Request<GetRequest>) -> Result<Response<Self::GetStream>, Status> {
        self.blobs.get(parse_hash(&request.get_ref().hash)?).await.map(Response::new)
    }
}
