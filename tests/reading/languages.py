"""Words that tables hold in many languages, and the encodings in which their users save them."""

# ruff: noqa: E501

import random

#: By language: its encoding, and its words.
LANGUAGES = {
    "German": ("cp1252", "Müller Größe Köln Düsseldorf Straße Bäcker Nürnberg Jürgen Weiß März"),
    "French": ("cp1252", "Hélène François Besançon Orléans Nîmes très âge élève Noël Genève"),
    "Spanish": ("cp1252", "Muñoz José Málaga Córdoba año Gijón María León Ávila país"),
    "Portuguese": ("cp1252", "São João Gonçalves Brasília não preço região Belém Antônio mês"),
    "Danish": ("cp1252", "Søren Århus København Næstved Jørgen køn måned Køge Tårnby værdi"),
    "Italian": ("cp1252", "città Forlì Niccolò età quantità più caffè lunedì Cantù perché"),
    "Czech": ("cp1250", "Dvořák Plzeň Jiří věk Černý Třebíč Šťastný město příjem Tomáš"),
    "Polish": ("cp1250", "Łódź Kraków Wrocław Gdańsk płeć Wiśniewski Dąbrowa ilość Paweł miesiąc"),
    "Slovene": ("cp1250", "Kovačič Žalec Škofja Kočevje število Črnomelj Matjaž občina Aleš teža"),
    "Hungarian": ("cp1250", "Győr Pécs Szűcs életkor Gödöllő László jövedelem nő Gergő város"),
    "Romanian": ("cp1250", "Bucureşti Braşov Constanţa vârstă Iaşi judeţ Bacău preţ Ştefan ţară"),
    "Turkish": ("cp1254", "İstanbul Şahin Yılmaz Muğla yaş Çelik Eskişehir kadın Doğan Ağrı"),
    "Lithuanian": ("cp1257", "Klaipėda Šiauliai amžius Panevėžys Rūta Kęstutis mėnuo Eglė rūšis Ąžuolas"),
    "Russian": ("cp1251", "Москва Иванов возраст город Казань доход Ольга Самара да Петров"),
    "Greek": ("cp1253", "Αθήνα Πάτρα ηλικία πόλη Γιώργος Μαρία εισόδημα Λάρισα ναι Βόλος"),
    "Hebrew": ("cp1255", "ירושלים חיפה גיל עיר כהן הכנסה לוי אילת שרה מחיר"),
    "Arabic": ("cp1256", "القاهرة محمد العمر مدينة الدخل فاطمة الرياض نعم بيروت السعر"),
    "Japanese": ("cp932", "東京 大阪 年齢 さとう 名古屋 収入 タナカ はい 北海道 お客様"),
    "Chinese": ("gb18030", "北京 上海 年龄 城市 收入 广州 张伟 客户 深圳 价格"),
    "Taiwanese": ("cp950", "台北 高雄 年齡 城市 收入 台中 陳怡君 客戶 新竹 價格"),
    "Korean": ("cp949", "서울 부산 나이 도시 소득 김민준 대구 고객 인천 가격"),
    "German on a Mac": ("mac-roman", "Müller Größe Köln Düsseldorf Straße Bäcker Nürnberg Jürgen Weiß März"),
}  # fmt: skip


def table_in(language, words, seed):
    """A table of numbers with this many different words of the language, as text."""
    rng = random.Random(seed)
    chosen = rng.sample(LANGUAGES[language][1].split(), words)
    rows = [f"{i};{chosen[i % words]};{rng.randint(18, 80)};{rng.random():.2f}" for i in range(60)]
    return "\r\n".join(["id;name;age;score", *rows])
