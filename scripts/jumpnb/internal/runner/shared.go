package runner

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"strings"
)

// entry is the function that runs a cell in the shared binary.
const entry = "JumpnbRunCell"

// seesItsPackage matches code that could tell that it is not in package main.
var seesItsPackage = regexp.MustCompile(`%T|%#v|\breflect\.|\bgob\.|\bruntime\.`)

// asPackage rewrites the program so that it can share a binary with other
// cells, since linking is most of a cell's cost. Its variables are declared
// bare, and entry sets them in Go's order, runs the init functions and calls
// main. So a process does the work of its own cell alone.
//
// It reports false if the program needs a binary of its own.
func (p *program) asPackage(importer types.Importer) (string, bool) {
	for _, i := range p.imports {
		// These act on being imported, and so would act in every cell.
		if i.alias == "_" || strings.Contains(i.path, "/gonb") {
			return "", false
		}
	}
	c := p.check(importer)
	if !c.sound || seesItsPackage.MatchString(p.body) {
		return "", false
	}
	text := func(n ast.Node) string {
		f := c.files.File(n.Pos())
		at := c.files.Position(n.Pos())
		return fmt.Sprintf("/*line %s:%d:%d*/", at.Filename, at.Line, max(at.Column, 1)) + c.text[f.Offset(n.Pos()):f.Offset(n.End())]
	}
	var body, imports, run strings.Builder
	aliases := map[*types.Package]string{}
	qualify := func(pkg *types.Package) string {
		if pkg != c.pkg && aliases[pkg] == "" {
			aliases[pkg] = fmt.Sprint("jumpnbImport", len(aliases))
			fmt.Fprintf(&imports, "import %s %q\n", aliases[pkg], pkg.Path())
		}
		return aliases[pkg]
	}
	blanks := map[types.Object]string{}
	var inits []string
	for _, d := range c.file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Recv == nil && f.Name.Name == "init" {
			inits = append(inits, "func()"+text(f.Body)+"()\n")
		} else if g, ok := d.(*ast.GenDecl); !ok || g.Tok == token.TYPE || g.Tok == token.CONST {
			body.WriteString(text(d) + "\n")
		} else if g.Tok == token.VAR {
			spec := g.Specs[0].(*ast.ValueSpec) // the scope writes one to a declaration
			for _, name := range spec.Names {
				v, declared := c.info.Defs[name], name.Name
				if declared == "_" {
					declared = fmt.Sprint("jumpnbBlank", len(blanks))
					blanks[v] = declared
				}
				if spec.Type != nil {
					fmt.Fprintf(&body, "var %s %s\n", declared, text(spec.Type))
				} else {
					fmt.Fprintf(&body, "var %s %s\n", declared, types.TypeString(v.Type(), qualify))
				}
			}
		}
	}
	for _, step := range c.info.InitOrder {
		var names []string
		for _, v := range step.Lhs {
			if name, blank := blanks[v]; blank {
				names = append(names, name)
			} else {
				names = append(names, v.Name())
			}
		}
		fmt.Fprintf(&run, "%s = %s\n", strings.Join(names, ", "), text(step.Rhs))
	}
	fmt.Fprintf(&body, "/*line runner:1:1*/func %s() {\n%s%s/*line runner:1:1*/main()\n}\n", entry, &run, strings.Join(inits, ""))
	return p.source("cell", imports.String(), body.String()), true
}

// dispatcher is the shared binary's main package. Its first argument is the cell's number.
func dispatcher(cells []*cell, moreImports string) string {
	var imports, cases strings.Builder
	imports.WriteString(moreImports)
	for _, c := range cells {
		fmt.Fprintf(&imports, "import cell%d \"%s/cell%[1]d\"\n", c.number, moduleName)
		fmt.Fprintf(&cases, "case \"%d\": cell%[1]d.%s()\n", c.number, entry)
	}
	return fmt.Sprintf(`package main
import "os"
%s
func main() {
number := os.Args[1]
os.Args = append(os.Args[:1], os.Args[2:]...)
switch number {
%s}
}
`, &imports, &cases)
}
