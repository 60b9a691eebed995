package seq

// Pad is the number of bytes before and after packed symbols. They let a whole
// word be loaded at any symbol; what they hold means nothing.
const Pad = 16

// A Batch is a run of whole records. All share a few flat arrays, so a batch
// that is used again allocates nothing.
type Batch struct {
	Alphabet Alphabet
	// Packed is Pad bytes, the segments of all records back to back, and at
	// least Pad bytes more. Symbols fill each byte from its lowest bit.
	Packed   []byte
	Symbols  int // how many symbols Packed holds
	Records  []Record
	Segments []Segment
	Runs     []Run
	Text     []byte // headers and names
}

// A Span is the half-open range [From, To) of one of a batch's arrays.
type Span struct{ From, To int }

// A Record is one FASTA or FASTQ record, pattern or file of bytes.
type Record struct {
	Header   Span // in Text: the whole header line, without its '>' or '@'
	Name     Span // in Text
	Length   int  // all symbols, indexed or not
	Segments Span
	Runs     Span
}

// A Segment is a maximal run of alphabet symbols in a record. It is never empty.
type Segment struct {
	Start  int // its first symbol's number in Packed
	Offset int // the same symbol's coordinate in the record
	Len    int
}

// A Run is a maximal stretch of a record that is spelled otherwise than
// [Alphabet.Letter] says. Runs of one kind are in order and do not overlap.
type Run struct {
	Offset, Len int
	Kind        RunKind
	Symbol      byte // for Other, in upper case
}

// RunKind says how a [Run] changes the spelling.
type RunKind uint8

const (
	// Other is one symbol outside the alphabet, repeated: N, X, a gap.
	Other RunKind = iota
	// Lower is a stretch whose letters are in lower case.
	Lower
	// Uracil is a stretch in which each T is spelled U. It starts and ends with a U.
	Uracil
)

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset(a Alphabet) {
	*b = Batch{
		Alphabet: a, Packed: b.Packed[:0], Records: b.Records[:0],
		Segments: b.Segments[:0], Runs: b.Runs[:0], Text: b.Text[:0],
	}
}

// Header returns the header of record i.
func (b *Batch) Header(i int) []byte { s := b.Records[i].Header; return b.Text[s.From:s.To] }

// Name returns the name of record i.
func (b *Batch) Name(i int) []byte { s := b.Records[i].Name; return b.Text[s.From:s.To] }

// SegmentsOf returns the segments of record i.
func (b *Batch) SegmentsOf(i int) []Segment {
	s := b.Records[i].Segments
	return b.Segments[s.From:s.To]
}

// RunsOf returns the runs of record i.
func (b *Batch) RunsOf(i int) []Run { s := b.Records[i].Runs; return b.Runs[s.From:s.To] }

// Code returns packed symbol i.
func (b *Batch) Code(i int) byte {
	shift := b.Alphabet.Shift()
	bit := i << shift
	return b.Packed[Pad+bit>>3] >> (bit & 7) & byte(1<<(1<<shift)-1)
}
