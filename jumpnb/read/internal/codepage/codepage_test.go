package codepage

import (
	"slices"
	"testing"
)

func guess(t *testing.T, page, text string) (names []string) {
	p, err := Named(page)
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := p.NewEncoder().String(text + "\n2021-03-01,100.5\n")
	if err != nil {
		t.Fatal(text, err)
	}
	for _, p := range Guess([]byte(encoded)) {
		names = append(names, p.Name)
	}
	return names
}

func TestHeadingsShowTheirPage(t *testing.T) {
	for page, texts := range map[string][]string{
		"gbk":          {"日期,收盘价", "date,收盘", "交易日期,股票代码,名称\n浦发银行,贵州茅台", "date,平安银行,万科A,招商证券,中国石油,格力电器"},
		"big5":         {"日期,收盤價", "年月日,證券代碼", "date,台積電,鴻海,聯發科,中華電信"},
		"shift-jis":    {"日付,終値", "データ日付,終値,始値", "date,トヨタ自動車,ソニーグループ"},
		"euc-jp":       {"日付,終値", "date,トヨタ自動車,ソニーグループ"},
		"euc-kr":       {"날짜,종가", "일자,현재가,거래량", "date,삼성전자,현대자동차,카카오,셀트리온,엘지화학,포스코홀딩스"},
		"windows-1251": {"Дата;Цена", "date;Сбербанк;Газпром"},
		"windows-1252": {"Fecha;Último;Máximo;Mínimo", "Datum;Eröffnung", "Société Générale", "date,Nestlé", "Data,Preço,Variação", "Close (€)", "£", "1\u00a0234,5", "Kurs in €;Stück", "Índice"},
	} {
		for _, text := range texts {
			if got := guess(t, page, text); len(got) != 1 || got[0] != page {
				t.Errorf("%q in %s is taken for %v", text, page, got)
			}
		}
	}
}

func TestAShortNameIsAmbiguous(t *testing.T) {
	if got := guess(t, "euc-kr", "date,삼성"); !slices.Contains(got, "euc-kr") || !slices.Contains(got, "gbk") {
		t.Error(got)
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{"Shift_JIS": "shift-jis", "GB2312": "gbk", "cp949": "euc-kr", "latin-1": "windows-1252", "UTF8": "utf-8"} {
		if p, err := Named(name); err != nil || p.Name != want {
			t.Errorf("%s: %v (%v)", name, p, err)
		}
	}
	if _, err := Named("ebcdic"); err == nil {
		t.Error("ebcdic passes")
	}
}
