package custom

import (
	"fmt"
	"reflect"
	"strings"
	"unicode"
)

// checkState refuses a state that assignment would not copy whole, since simulated paths would then share it.
func checkState(t reflect.Type) error {
	switch t.Kind() {
	case reflect.Struct:
		for field := range t.Fields() {
			if err := checkState(field.Type); err != nil {
				return err
			}
		}
	case reflect.Array:
		return checkState(t.Elem())
	case reflect.Slice, reflect.Map, reflect.Pointer, reflect.Interface, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return fmt.Errorf("its state holds a %s, which cannot be copied: use numbers, or arrays such as [5]float64", t)
	}
	return nil
}

// pathsOf lists a state's exported numbers: their names, and their places among its fields.
func pathsOf(t reflect.Type) (names []string, fields []int) {
	if t.Kind() != reflect.Struct {
		return nil, nil
	}
	for i := range t.NumField() {
		if field := t.Field(i); field.IsExported() && field.Type.Kind() == reflect.Float64 {
			names, fields = append(names, snakeCase(field.Name)), append(fields, i)
		}
	}
	return names, fields
}

// snakeCase turns LongRun into long_run.
func snakeCase(name string) string {
	var b strings.Builder
	afterLower := false
	for _, r := range name {
		if unicode.IsUpper(r) && afterLower {
			b.WriteByte('_')
		}
		b.WriteRune(unicode.ToLower(r))
		afterLower = unicode.IsLower(r)
	}
	return b.String()
}
