// TorchSharp can finalise a scalar that a native call still reads, if another thread starts a collection just then.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
