package report

import "github.com/sxindex/sx/index"

// AlignmentColumns names the columns of [Printer.Alignments].
const AlignmentColumns = MatchColumns + "\tidentity\tcover\tscore\tcigar"

// Alignments prints a row for each alignment.
func (p *Printer) Alignments(dst []byte, a *index.Answer[index.Alignment]) ([]byte, error) {
	if len(a.Rows) > 0 {
		begin(p, a)
	}
	for i := range a.Rows {
		r := &a.Rows[i]
		t, err := p.target(r.Target.Record)
		if err != nil {
			return dst, err
		}
		if dst = p.appendPlaces(dst, &r.Match, t); p.format == PAF {
			dst = append(appendSpan(append(dst, '\t'), r.Equal, r.Columns), "\t255\tcg:Z:"...)
			dst = append(append(dst, r.Cigar...), t.after()...)
			dst = member(member(dst, "\tNM:i:", r.Columns-r.Equal), "\tAS:i:", r.Score)
		} else {
			dst = append(append(dst, t.after()...), p.either("\t", `,"identity":`)...)
			dst = append(appendFloored(dst, r.Equal, r.Columns), p.either("\t", `,"cover":`)...)
			dst = p.number(appendFloored(dst, r.End-r.Start, a.Length), `,"score":`, r.Score)
			dst = append(append(append(dst, p.either("\t", `,"cigar":"`)...), r.Cigar...), p.either("", `"`)...)
		}
		dst = p.finish(dst)
	}
	return dst, nil
}

// Alleles prints FASTA. A query's alleles are named after it, and numbered from 1.
func (p *Printer) Alleles(dst []byte, a *index.Answer[index.Allele]) ([]byte, error) {
	begin(p, a)
	for i := range a.Rows {
		r := &a.Rows[i]
		dst = member(append(append(dst, '>'), p.prefix...), "_", a.Before+i+1)
		dst = member(member(dst, " genomes=", r.Genomes), " occurrences=", r.Occurrences)
		dst = appendFloored(append(dst, " identity="...), r.Equal, r.Columns)
		dst = appendFloored(append(dst, " cover="...), r.End-r.Start, a.Length)
		dst = append(append(append(dst, '\n'), r.Sequence...), '\n')
	}
	return dst, nil
}

// appendFloored appends a share to four places. It rounds down, so that only the
// whole is 1.
func appendFloored(dst []byte, part, whole int) []byte {
	n := part * 1e4 / whole
	return append(dst, byte('0'+n/1e4), '.', byte('0'+n/1e3%10), byte('0'+n/100%10), byte('0'+n/10%10), byte('0'+n%10))
}
