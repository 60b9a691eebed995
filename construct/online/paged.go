package online

const pageLen = 512

// A paged is an array that grows a page at a time. Nothing is ever copied, so
// growth needs no second array and pointers to items stay good.
type paged[T any] struct {
	pages []*[pageLen]T
	len   int
}

func (p *paged[T]) at(i int) *T { return &p.pages[uint(i)/pageLen][uint(i)%pageLen] }

// push adds an item and returns its index.
func (p *paged[T]) push(item T) int {
	if p.len%pageLen == 0 {
		p.pages = append(p.pages, new([pageLen]T))
	}
	*p.at(p.len) = item
	p.len++
	return p.len - 1
}
