package construct

import (
	"errors"
	"fmt"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store"
)

// follow turns on Orient and Sparse as an index among the inputs implies them.
func (p *plan) follow(index *store.Store) {
	p.Orient = p.Orient || index.Oriented()
	p.Sparse = p.Sparse || index.Sparse() && !p.NoSparse
}

// checkKind refuses options that do not go with each other or with the alphabet.
func (p *plan) checkKind() error {
	switch {
	case p.Orient && p.alphabet != seq.DNA:
		return fmt.Errorf("only DNA can be oriented, and the alphabet is %v", p.alphabet)
	case !p.Sparse:
		return nil
	case p.NoSparse:
		return errors.New("an index cannot be both sparse and not")
	case p.alphabet != seq.DNA:
		return fmt.Errorf("only an index of DNA can be sparse, and the alphabet is %v", p.alphabet)
	case p.Growth:
		return ErrSparseGrowth
	}
	return nil
}

func (p *plan) rule() syncmer.Rule {
	if p.Sparse {
		return syncmer.Usual()
	}
	return syncmer.Rule{}
}

// followStream is follow for an index on a stream, which was not seen before its turn. The
// records before it stay in a full part.
func (b *builder) followStream(index *store.Store) error {
	was := b.Sparse
	if b.follow(index); b.Sparse == was {
		return nil
	}
	if err := b.checkKind(); err != nil {
		return err
	}
	return b.indexer.SetSparse(b.rule())
}

func (p *plan) sparseHelps(s Summary) bool {
	const large = 50_000_000
	return !p.Sparse && p.alphabet == seq.DNA && (s.Parts > 1 || s.Entries >= large && s.Entries > s.Bases/4)
}
