package index

// RouteWarning says which shards of a folder its route fails to serve, as after one was added, and
// what to do. Those shards are searched in turn, so no match is lost. The warning is empty if all is well,
// or the folder has no route. It is also given once to [Queries.Warn], by the first stream that has one.
func (x *Index) RouteWarning() string { return x.routeWarning }

// A route leaves each part a few of a batch's queries, and a search is fastest with many at once.
// So a batch has routedSymbols for each part, up to mostRouted.
const routedSymbols, mostRouted = 4 << 10, 1 << 20

// routed gives the route's warning once, and makes the batches large enough for a routed search.
func (x *Index) routed(q Queries) Queries {
	if x.routeWarning != "" && q.Warn != nil {
		x.warnedOfRoute.Do(func() { q.Warn(x.routeWarning) })
	}
	q.batch = max(q.batch, min(routedSymbols*x.info.Routed, mostRouted))
	return q
}
