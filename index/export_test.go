package index

import (
	"context"

	"github.com/sxindex/sx/internal/query/locate"
)

// Limits lets tests move the thresholds between the ways to search.
func (x *Index) Limits() (*locate.Limits, error) {
	c, err := x.collection(context.Background())
	if err != nil {
		return nil, err
	}
	return &c.Limits, nil
}
