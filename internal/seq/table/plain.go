package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// plainWorkbook writes a workbook again in the forms that xlsxreader gets right.
// Left alone, it cuts a cell where its font changes, takes a phonetic hint for
// the text, trusts counts and references, and ends a damaged sheet in silence.
// (Excelize does not, but it doubles the time that a command takes to start.)
func plainWorkbook(archive *zip.Reader) ([]byte, error) {
	var out bytes.Buffer
	w, left := zip.NewWriter(&out), uint64(maxBookBytes)
	add := func(name string, text []byte) {
		part, _ := w.CreateHeader(&zip.FileHeader{Name: name}) // a buffer cannot fail
		_, _ = part.Write(text)
	}
	for _, f := range archive.File {
		if ext := path.Ext(f.Name); ext != ".xml" && ext != ".rels" || len(f.Name) > 1<<10 {
			continue
		}
		if f.UncompressedSize64 > left { // package zip reads no more than a member's stated size
			return nil, errLargeBook
		}
		left -= f.UncompressedSize64
		text, err := plainPart(f)
		if err != nil {
			return nil, err
		}
		add(f.Name, text)
	}
	add("xl/styles.xml", []byte("<styleSheet/>")) // the first of a name counts
	err := w.Close()
	return out.Bytes(), err
}

func plainPart(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(r)
	if err := errors.Join(err, r.Close()); err != nil {
		return nil, err
	}
	if f.Name == "xl/workbook.xml" { // it may be "Strict Open XML"
		return bytes.ReplaceAll(text, []byte("purl.oclc.org/ooxml/officeDocument/"), []byte("schemas.openxmlformats.org/officeDocument/2006/")), nil
	} else if f.Name == "xl/styles.xml" || path.Ext(f.Name) == ".rels" {
		return text, nil
	}
	out := bytes.NewBufferString("<part>")
	for d := xml.NewDecoder(bytes.NewReader(text)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return append(out.Bytes(), "</part>"...), nil
		}
		switch start, _ := token.(xml.StartElement); start.Name.Local {
		case "si":
			var s richText
			err = d.DecodeElement(&s, &start)
			s.writeTo(out, "si")
		case "row":
			var row sheetRow
			if err = d.DecodeElement(&row, &start); err == nil {
				err = row.writeTo(out)
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (t *richText) writeTo(out *bytes.Buffer, element string) {
	out.WriteString("<" + element + "><t>")
	_ = xml.EscapeText(out, []byte(t.Text+strings.Join(t.Runs, ""))) // a buffer cannot fail
	out.WriteString("</t></" + element + ">")
}

type sheetRow struct {
	Number uint32 `xml:"r,attr"`
	Cells  []struct {
		Reference string   `xml:"r,attr"`
		Type      string   `xml:"t,attr"`
		Style     uint16   `xml:"s,attr"`
		Value     string   `xml:"v"`
		Inline    richText `xml:"is"`
	} `xml:"c"`
}

func (r *sheetRow) writeTo(out *bytes.Buffer) error {
	fmt.Fprintf(out, `<row r="%d">`, r.Number)
	column := ""
	for _, c := range r.Cells {
		if column = nextColumn(column); c.Reference != "" {
			column = strings.TrimRight(c.Reference, "0123456789")
		}
		if column == "" || len(column) > 3 || strings.Trim(column, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
			return fmt.Errorf("a cell is at %.20q", c.Reference)
		}
		number, err := strconv.ParseFloat(c.Value, 64)
		switch {
		case err == nil && c.Type == "s" && number >= 0:
			fmt.Fprintf(out, `<c r="%s" t="s"><v>%.0f</v></c>`, column, number)
		case c.Type == "s" && c.Value != "":
			return fmt.Errorf("a cell refers to text number %.20q", c.Value)
		case err == nil && (c.Type == "" || c.Type == "n"): // Excel shows 15 digits
			fmt.Fprintf(out, `<c r="%s" s="%d"><v>%.15g</v></c>`, column, c.Style, number)
		case c.Value != "" || c.Inline.Text != "" || c.Inline.Runs != nil:
			c.Inline.Text += c.Value
			fmt.Fprintf(out, `<c r="%s" t="inlineStr">`, column)
			c.Inline.writeTo(out, "is")
			out.WriteString("</c>")
		}
	}
	out.WriteString("</row>")
	return nil
}

// nextColumn counts "", A, B, ..., Z, AA, for cells that do not say where they are.
func nextColumn(column string) string {
	n := len(column) - 1
	switch {
	case n < 0:
		return "A"
	case column[n] == 'Z':
		return nextColumn(column[:n]) + "A"
	}
	return column[:n] + string(column[n]+1)
}
