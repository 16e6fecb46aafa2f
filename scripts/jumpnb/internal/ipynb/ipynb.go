// Package ipynb reads and writes Jupyter's notebook format, version 4.
package ipynb

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Notebook is a notebook file. Metadata passes through unread.
type Notebook struct {
	Cells    []*Cell                    `json:"cells"`
	Metadata map[string]json.RawMessage `json:"metadata"`
	Format   int                        `json:"nbformat"`
	Minor    int                        `json:"nbformat_minor"`
}

// Cell is a cell of Type "code", "markdown" or "raw".
type Cell struct {
	Attachments map[string]Bundle          `json:"attachments,omitempty"`
	Type        string                     `json:"cell_type"`
	Count       *int                       `json:"execution_count,omitempty"`
	ID          string                     `json:"id,omitempty"`
	Metadata    map[string]json.RawMessage `json:"metadata"`
	Outputs     []*Output                  `json:"outputs,omitzero"`
	Source      Text                       `json:"source"`
}

// MarshalJSON writes the fields that the format demands of a code cell, even if empty.
func (c Cell) MarshalJSON() ([]byte, error) {
	type fields Cell
	if c.Metadata == nil {
		c.Metadata = map[string]json.RawMessage{}
	}
	if c.Type != "code" {
		return marshal(fields(c))
	}
	c.Outputs = append([]*Output{}, c.Outputs...)
	return marshal(struct {
		fields
		Count *int `json:"execution_count"`
	}{fields(c), c.Count})
}

// Output is of Type "stream", "display_data", "execute_result" or "error".
type Output struct {
	Type       string          `json:"output_type"`
	Stream     string          `json:"name,omitempty"`
	Text       *Text           `json:"text,omitempty"`
	Data       Bundle          `json:"data,omitzero"`
	Metadata   json.RawMessage `json:"metadata,omitempty"`
	Count      *int            `json:"execution_count,omitempty"`
	ErrorName  *string         `json:"ename,omitempty"`
	ErrorValue *string         `json:"evalue,omitempty"`
	Traceback  []string        `json:"traceback,omitzero"`
}

// Stream returns text written to "stdout" or "stderr".
func Stream(name, text string) *Output {
	return &Output{Type: "stream", Stream: name, Text: new(Text(text))}
}

// Display returns content given by MIME type.
func Display(content map[string]string) *Output {
	o := &Output{Type: "display_data", Data: Bundle{}, Metadata: json.RawMessage("{}")}
	for kind, text := range content {
		o.Data[kind], _ = marshal(Text(text)) // text always encodes
	}
	return o
}

// Error returns the output that marks a cell as failed.
func Error(message string) *Output {
	return &Output{Type: "error", ErrorName: new("ERROR"), ErrorValue: &message, Traceback: strings.Split(message, "\n")}
}

// Bundle is one piece of content in several MIME types.
type Bundle map[string]json.RawMessage

// Text returns the content of a type, or "" if there is none or it is not text.
func (b Bundle) Text(kind string) string {
	var text Text
	if json.Unmarshal(b[kind], &text) != nil {
		return ""
	}
	return string(text)
}

// Text is a string that the file may hold as a list of lines.
type Text string

// MarshalJSON writes a list of lines, which keeps diffs readable.
func (t Text) MarshalJSON() ([]byte, error) {
	return marshal(slices.AppendSeq([]string{}, strings.Lines(string(t))))
}

// UnmarshalJSON reads a string or a list of lines.
func (t *Text) UnmarshalJSON(raw []byte) error {
	var lines []string
	if json.Unmarshal(raw, &lines) != nil {
		return json.Unmarshal(raw, (*string)(t))
	}
	*t = Text(strings.Join(lines, ""))
	return nil
}

func marshal(value any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(value)
	return b.Bytes(), err
}

// Read reads a notebook file.
func Read(path string) (*Notebook, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var n Notebook
	if err := json.Unmarshal(bytes.TrimPrefix(raw, []byte("\ufeff")), &n); err != nil {
		return nil, fmt.Errorf("%s is not a Jupyter notebook: %w", path, err)
	}
	if n.Format != 4 || slices.ContainsFunc(n.Cells, func(c *Cell) bool { return c == nil || slices.Contains(c.Outputs, nil) }) {
		return nil, fmt.Errorf("%s is not a notebook of format 4: open it in Jupyter and save it", path)
	}
	if n.Metadata == nil {
		n.Metadata = map[string]json.RawMessage{}
	}
	n.Cells = append([]*Cell{}, n.Cells...)
	return &n, nil
}

// Bytes returns the file's content.
func (n *Notebook) Bytes() ([]byte, error) { return marshal(n) }

// Kernel returns the name of the kernel that the notebook asks for, if any.
func (n *Notebook) Kernel() string {
	var spec struct{ Name string }
	_ = json.Unmarshal(n.Metadata["kernelspec"], &spec) // without one, the name stays empty
	return spec.Name
}

// Code returns the code cells that are not blank. Messages number them from 1, as Jupyter's prompts do.
func (n *Notebook) Code() []*Cell {
	return slices.DeleteFunc(slices.Clone(n.Cells), func(c *Cell) bool {
		return c.Type != "code" || strings.TrimSpace(string(c.Source)) == ""
	})
}

// Clear removes every output.
func (n *Notebook) Clear() {
	for _, c := range n.Cells {
		c.Count, c.Outputs = nil, nil
	}
}

// Digest identifies what the author wrote, whatever the outputs.
func (n *Notebook) Digest() string {
	h := sha256.New()
	for _, c := range n.Cells {
		fmt.Fprintf(h, "%s %q\n", c.Type, c.Source)
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}
